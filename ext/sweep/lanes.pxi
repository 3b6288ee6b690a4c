# lanes.h for Cython: sixteen values at once, a set of 256 bits, and helpers for bits.

from libc.stdint cimport uint8_t, uint16_t, uint64_t

from portability cimport count_bits, is_raised, leading_zeros, lowest_bit, prefetch, raise_flag

cdef extern from "lanes.h" nogil:
    ctypedef uint64_t value_t  # 16, 32 or 64 bits; Python has proven that every value fits

    enum:
        LANES
        TILE

    cppclass Lanes:
        Lanes operator+(Lanes)
        Lanes operator-(Lanes)
        Lanes operator*(Lanes)
        Lanes operator&(Lanes)
        Lanes operator|(Lanes)

    Lanes splat "Lanes::all"(value_t)
    Lanes load "Lanes::load"(const value_t*)
    void store(value_t*, Lanes)
    Lanes larger(Lanes, Lanes)
    Lanes smaller(Lanes, Lanes)
    Lanes excess(Lanes a, Lanes b)  # max(0, a - b)
    unsigned zeros(Lanes)  # bit i is set if lane i is zero
    value_t least_lane(Lanes)
    Lanes ramp()  # 0, 1, 2, ...
    Lanes all_ones_below(size_t lane)

    cppclass Blocks:  # a vector of values
        value_t& operator[](size_t)
        value_t* data()
        void resize(size_t) except +
        void swap(Blocks)

    cppclass Tile:
        Tile operator&(Tile)
        Tile operator|(Tile)

    Tile load_tile "Tile::load"(const uint16_t*)
    Tile without(Tile, Tile)
    unsigned zeros(Tile)

    cppclass Bytes:
        Bytes operator+(Bytes)
        unsigned top_bits()

    Bytes load_bytes "Bytes::load"(const uint8_t*)
    void compress(unsigned lanes, int rows, const value_t*, size_t, value_t* to, size_t to_width)

cdef extern from *:
    const value_t TOP "((value_t)-1)"


cdef inline unsigned first_lanes(size_t count) noexcept nogil:
    return (1u << min(count, <size_t>LANES)) - 1


cdef inline int bit_length(uint64_t number) noexcept nogil:
    return 64 - leading_zeros(number) if number else 0


cdef inline size_t blocks_for(size_t count) noexcept nogil:
    return (count + LANES - 1) // LANES
