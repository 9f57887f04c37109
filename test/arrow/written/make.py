"""Writes the .arrow files of this folder. It needs pyarrow and Polars; the tests do not."""

from decimal import Decimal
from pathlib import Path

import polars as pl
import pyarrow as pa

HERE = Path(__file__).parent


def save(name, batches, new=pa.ipc.new_file, **options):
    options = pa.ipc.IpcWriteOptions(**options)
    with new(str(HERE / f"{name}.arrow"), batches[0].schema, options=options) as writer:
        for batch in batches:
            writer.write_batch(batch)


def coded(keys, values, type=pa.int32()):
    values = values if isinstance(values, pa.Array) else pa.array(values, type)
    return pa.DictionaryArray.from_arrays(pa.array(keys, pa.int8()), values)


# Every layout of buffers comes before the numbers, which are found only if all are counted rightly.
members = [pa.array([1, 2], pa.int8()), pa.array(["a", "b"])]
kinds = pa.array([0, 1], pa.int8())
others = {
    "sparse": pa.UnionArray.from_sparse(kinds, members),
    "dense": pa.UnionArray.from_dense(kinds, pa.array([0, 0], pa.int32()), members),
    "nested": coded([1, 0], pa.ListArray.from_arrays([0, 1, 2], coded([0, 0], ["a"], pa.string()))),
    "none": pa.nulls(2),
    "map": pa.array([[("a", 1)], []], pa.map_(pa.string(), pa.int8())),
    "views": pa.array(["longer than twelve bytes", None], pa.string_view()),
    "large": pa.array([b"a", b""], pa.large_binary()),
    "fixed": pa.array([b"ab", b"cd"], pa.binary(2)),
    "runs": pa.RunEndEncodedArray.from_arrays([2], ["a"]),
    "interval": pa.array([(1, 2, 3), None], pa.month_day_nano_interval()),
    "x": pa.array([1, 2], pa.int32()),
}
save("others-v4", [pa.record_batch(others)], metadata_version=pa.ipc.MetadataVersion.V4)
save("others-v5", [pa.record_batch(others)], compression="zstd")

pairs, starts, sizes = pa.array([3.0, 4.0, 1.0, 2.0]), [2, 0, 0], [2, 0, 2]
absent = pa.array([False, True, False])
lists = {
    "view": pa.ListViewArray.from_arrays(starts, sizes, pairs, mask=absent),
    "largeView": pa.LargeListViewArray.from_arrays(starts, sizes, pairs, mask=absent),
    "large": pa.array([[1.0, 2.0], None, [3.0, 4.0]], pa.large_list(pa.float64())),
}
save("lists", [pa.record_batch(lists)])

added = [coded([1, 0], [10, 20]), coded([2, None, 0], [10, 20, 30]), coded([3], [10, 20, 30, None])]
added = [pa.record_batch({"k": column}) for column in added]
save("deltas", added, emit_dictionary_deltas=True, compression="lz4")
replaced = [pa.record_batch({"k": coded([1, 0], values)}) for values in ([10, 20], [30, 40])]
save("replaced", replaced, pa.ipc.new_stream)

frame = pl.DataFrame(
    {
        "x": [1.5, 2.5, 3.5],
        "at": [[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]],
        "price": [Decimal("0.10"), Decimal("-19.99"), Decimal("80.00")],
        "label": ["a", "b", "longer than twelve bytes"],
    }
)
for codec in ("lz4", "zstd"):
    frame.write_ipc(HERE / f"polars-{codec}.arrow", compression=codec)
frame.clear().write_ipc(HERE / "polars-empty.arrow")
