"""The ways in which Numba compiles our hot loops. All release the GIL, and all are cached on disk.

Numba counts references to arrays with atomic instructions. In a loop that passes arrays on, they cost more than the
work and make threads wait for each other. Code that creates no array can do without them, and compiles faster too.
A counter that is passed on starts as `int(np.int64(0))`: a plain 0 is a type of its own, and compiled for once more.
"""

from numba import njit

_COMMON = {"nogil": True, "no_cfunc_wrapper": True, "error_model": "numpy", "cache": True}

kernel = njit(_nrt=True, **_COMMON)
# Creates no array, and returns none.
lean_kernel = njit(_nrt=False, **_COMMON)
# A lean kernel that may add in any order, which lets it use vector instructions.
summing_kernel = njit(_nrt=False, fastmath={"reassoc", "contract"}, **_COMMON)
# A lean part of other kernels that the compiler writes out in each of them.
inlined = njit(_nrt=False, forceinline=True, **_COMMON)
