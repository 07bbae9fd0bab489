"""How the C library hands out memory to the processes that a run starts. Only glibc heeds it."""

_MB = 2**20
_TUNABLES = {
    "hugetlb": 1,  # large pages, where the system offers them
    # By default it gives freed arrays back at once, and a job spends a twentieth of its time on new pages.
    "mmap_threshold": 32 * _MB,
    "trim_threshold": 64 * _MB,
    "top_pad": 8 * _MB,
}

KEEP_MEMORY = {"GLIBC_TUNABLES": ":".join(f"glibc.malloc.{key}={value}" for key, value in _TUNABLES.items())}
