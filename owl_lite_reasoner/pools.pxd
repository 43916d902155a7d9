# Lets the other compiled modules call pools.py at the speed of C.
cimport cython


@cython.final
cdef class Ints:
    cdef object _store
    cdef int[::1] data
    cdef readonly int size
    cpdef int push(self, int value) except -1 nogil
    cpdef int pop(self) except? -1 nogil
    cpdef int grow(self, long long count) except -1 nogil
    cpdef int clear(self) except -1 nogil
    cpdef int truncate(self, int size) except -1 nogil
    cdef int _reserve(self, long long capacity) except -1 with gil


@cython.final
cdef class IntMap:
    cdef Ints _values
    cpdef int get(self, int key) except -2 nogil
    cpdef int put(self, int key, int value) except -1 nogil


@cython.final
cdef class Blocks:
    cdef Ints cells, _free
    cdef int allocate(self, int capacity) except -1 nogil
    cdef int release(self, int start, int capacity) except -1 nogil


cdef int _room_for(int length) except -1 nogil


@cython.final
cdef class IntLists:
    cdef Blocks _blocks
    cdef Ints cells, heads
    cpdef int reserve(self, int keys) except -1 nogil
    cpdef int append(self, int key, int value) except -1 nogil
    cpdef int assign(self, int key, Ints values) except -1 nogil
    cpdef int length(self, int key) except -1 nogil
    cpdef int at(self, int key, int index) except? -1 nogil
    cpdef int clear(self, int key) except -1 nogil
    cpdef list items(self, int key)


@cython.final
cdef class IntSets:
    cdef Blocks _blocks
    cdef Ints _cells, _heads
    cpdef int reserve(self, int keys) except -1 nogil
    cpdef bint contains(self, int key, int value) except -1 nogil
    cpdef bint add(self, int key, int value) except -1 nogil
    cpdef int size(self, int key) except -1 nogil
    cpdef int copy(self, int key, Ints into) except -1 nogil
    cpdef int assign(self, int key, int other) except -1 nogil
    cdef int _slot(self, int start, int capacity, long long value) except -1 nogil
    cdef int _double(self, int key) except -1 nogil
