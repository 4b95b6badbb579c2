#!/bin/bash
# One part of a split for each task of a job array. PREFIX is DIR/STEM, with no extension.
#
#     sbatch --array=0-99 split.sbatch 100 PREFIX INPUT... --prop train=0.9,test=0.1 --hash user
#
# The number of parts is an argument, so that `--array=17` runs part 17 of the same 100 again.
#SBATCH --job-name=ttv-split
#SBATCH --output=ttv-split-%A_%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
set -euo pipefail

part=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array}
parts=${1:?give the number of parts}
prefix=${2:?give the output prefix}
shift 2

# --force replaces what an earlier attempt at this part wrote, and touches no other part. Slurm requeues a task that
# loses its node; one that is killed on its node (137 is SIGKILL) is tried again here.
for _ in 1 2 3; do
  status=0
  "${TTV:-ttv}" split --part "$part/$parts" --force --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --output-prefix "$prefix" "$@" || status=$?
  ((status == 137)) || break
done
exit "$status"
