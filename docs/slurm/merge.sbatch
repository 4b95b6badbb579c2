#!/bin/bash
# Joins the parts that split.sbatch wrote, and checks the result against the input.
#
#     sbatch --dependency=afterany:ARRAY_JOB merge.sbatch PREFIX
#
# With afterany it also runs when a part has failed, and its log then names the parts to run again.
#SBATCH --job-name=ttv-merge
#SBATCH --output=ttv-merge-%j.log
set -euo pipefail

prefix=${1:?give the output prefix}

"${TTV:-ttv}" merge --force "$prefix".part-*.ttv.json
"${TTV:-ttv}" verify "$prefix.ttv.json"
