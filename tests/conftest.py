import os

# No test may reach NETLIB's real address; those of the download bring a server of their own.
os.environ["IPM_NETLIB_OFFLINE"] = "1"
# The tests already run side by side.
for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(name, "1")
