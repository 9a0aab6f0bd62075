"""Starting Open MPI on this machine alone, whoever the user is."""


def launcher(ranks, pinned=False):
    """Pinned ranks need a processor each, and keep it. Others share whatever there is."""
    placement = (["--use-hwthread-cpus", "--bind-to", "hwthread"] if pinned else
                 ["--oversubscribe", "--bind-to", "none", "--mca", "mpi_yield_when_idle", "1"])
    # Open MPI's plug-ins leak at exit. The same solver is checked for leaks when it runs without them.
    return ["mpirun", "-x", "ASAN_OPTIONS=detect_leaks=0",
            "--allow-run-as-root", "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
            "--mca", "oob_tcp_if_include", "lo", *placement, "-n", str(ranks)]
