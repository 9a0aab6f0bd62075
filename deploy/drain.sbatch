#!/usr/bin/env bash
#SBATCH --job-name=boltzd
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#
# Works through a shared queue and exits when it is empty. At the time limit a running job goes back to the queue,
# and the next worker resumes it from its checkpoint. Keep the password in ~/.pgpass.
#
#   export BOLTZD_STORE=postgresql://boltz@db.example.org/boltz
#   sbatch --array=1-20 drain.sbatch                 many jobs: 20 workers with one job for each core
#   BOLTZD_THREADS=8 sbatch drain.sbatch             one job at a time, on 8 threads
#   sbatch --nodes=4 --ntasks=4 drain.sbatch         one job at a time, on 4 MPI ranks of 8 threads
set -euo pipefail

: "${BOLTZD_STORE:?must be the postgresql:// address of the queue}"
cores=${SLURM_CPUS_PER_TASK:-1}

if [[ ${SLURM_NTASKS:-1} -gt 1 ]]; then
    export BOLTZD_LAUNCHER=${BOLTZD_LAUNCHER:-srun --cpus-per-task=$cores}
    threads=$cores
else
    threads=${BOLTZD_THREADS:-1}
fi

exec boltzd --no-api --exit-when-idle --threads "$threads" --workers $((cores > threads ? cores / threads : 1))
