#!/bin/bash
# Makes the plan from the surveys of all parts.
#
#     sbatch plan.sbatch 100 PREFIX
#SBATCH --job-name=ttv-plan
#SBATCH --output=ttv-plan-%j.log
#SBATCH --requeue
set -euo pipefail

parts=${1:?give the number of parts}
prefix=${2:?give the output prefix}

exec "${TTV:-ttv}" plan --threads "${SLURM_CPUS_PER_TASK:-1}" "$prefix".part-*-of-"$(printf %04d "$parts")".survey
