#!/bin/bash
# One shard of a voljump backtest for each task of a Slurm job array:
#   sbatch --array=1-20 backtest.sbatch prices.csv --models sv,factor --holdout 250 --refit-every 25 --out shards
# Set VOLJUMP if the command is not `npx voljump`. Options given to sbatch override those below.
#SBATCH --job-name=voljump-backtest
#SBATCH --cpus-per-task=4
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=voljump-%A-%a.log

# To run some shards again, as with --array=3,7, set SHARDS to the number of all shards.
shards=${SHARDS:-$SLURM_ARRAY_TASK_COUNT}
${VOLJUMP:-npx voljump} backtest "$@" \
  --shard "${SLURM_ARRAY_TASK_ID:?Submit this script with sbatch --array=1-N}/$shards" \
  --threads "${SLURM_CPUS_PER_TASK:-1}"
status=$?

# A task that was killed goes back to the queue, three times at most, and skips its finished windows.
if ((status > 128 && ${SLURM_RESTART_COUNT:-0} < 3)); then
  scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
fi
exit $status
