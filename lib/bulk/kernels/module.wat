;; The build puts the functions of each file named here in its place, and compiles the whole.
(module
  (import "library" "memory" (memory 1))
  (@include "elementwise.wat")
  (@include "reductions.wat")
  (@include "transform.wat")
  (@include "normalize.wat")
  (@include "pcm.wat"))
