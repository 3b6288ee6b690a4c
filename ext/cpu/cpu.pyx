"""What the processor can do, asked before a module compiled for AVX2 is imported."""

cdef extern from *:
    """
    #if defined(__x86_64__)
    static int supports_avx2(void) {
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi")
            && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    }
    #else
    static int supports_avx2(void) { return 0; }
    #endif
    """
    bint supports_avx2()


def has_avx2():
    return supports_avx2()
