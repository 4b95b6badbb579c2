#!/bin/bash
# Submits a whole cluster run as jobs that wait for each other, and prints the id of the last.
#
#     submit.sh 100 DIR/STEM INPUT... --prop train=0.9,test=0.1 --group user
#
# TTV_SBATCH holds flags for every job, such as "--partition=cpu --cpus-per-task=8".
set -euo pipefail

parts=${1:?give the number of parts}
prefix=${2:?give the output prefix}
shift 2
here=$(dirname "${BASH_SOURCE[0]}")
read -ra site <<<"${TTV_SBATCH:-}"
array=--array=0-$((parts - 1))
job=

# Each job waits for the one before it, and is cancelled if that fails.
submit() {
  job=$(sbatch --parsable "${site[@]}" ${job:+--dependency=afterok:$job --kill-on-invalid-dep=yes} "$@")
  job=${job%%;*} # A site with several clusters answers "id;cluster".
}

if [[ " $* " =~ \ --(hash|hash-row|before)[\ =] ]]; then
  submit "$array" "$here/split.sbatch" "$parts" "$prefix" "$@"
else
  submit "$array" "$here/split.sbatch" "$parts" "$prefix" --survey "$@"
  submit "$here/plan.sbatch" "$parts" "$prefix"
  submit "$array" "$here/split.sbatch" "$parts" "$prefix" --plan "$prefix.plan" "$@"
fi
submit "$here/merge.sbatch" "$prefix"
echo "$job"
