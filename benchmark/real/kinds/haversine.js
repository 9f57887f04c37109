'use kernel';

import { bare, call, records, struct } from '../support.js';

// The distance over the globe from one place to each of many.

const Place = struct({ lat: 'float64', lon: 'float64' });
const EARTH_RADIUS_KM = 6371;

export default {
  data: (rnd) => ({
    places: records(Place, 25_000, Float64Array, (i) => (i % 2 ? rnd(-180, 180) : rnd(-90, 90))),
    home: { lat: 48.86, lon: 2.35 },
    distances: new Float64Array(25_000),
  }),
  outputs: (d) => [d.distances],
  hand: (d) =>
    call(
      (f, out, homeLat, homeLon) => {
        const perDegree = Math.PI / 180;
        const cosHome = Math.cos(homeLat * perDegree);
        for (let i = 0; i < out.length; i++) {
          const lat = f[i * 2];
          const north = Math.sin(((lat - homeLat) * perDegree) / 2);
          const east = Math.sin(((f[i * 2 + 1] - homeLon) * perDegree) / 2);
          const a = north * north + cosHome * Math.cos(lat * perDegree) * east * east;
          out[i] = 2 * EARTH_RADIUS_KM * Math.atan2(Math.sqrt(a), Math.sqrt(1 - a));
        }
      },
      bare(Float64Array, d.places),
      d.distances,
      d.home.lat,
      d.home.lon,
    ),
  natural({ places, home, distances }) {
    const radians = (degrees) => (degrees * Math.PI) / 180;
    function haversine(from, to) {
      const a =
        Math.sin(radians(to.lat - from.lat) / 2) ** 2 +
        Math.cos(radians(from.lat)) *
          Math.cos(radians(to.lat)) *
          Math.sin(radians(to.lon - from.lon) / 2) ** 2;
      return 2 * EARTH_RADIUS_KM * Math.atan2(Math.sqrt(a), Math.sqrt(1 - a));
    }
    return {
      args: [home],
      fn: (home) => {
        for (let i = 0; i < places.length; i++) distances[i] = haversine(home, places.at(i));
      },
    };
  },
};
