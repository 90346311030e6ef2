#!/bin/bash
# Solves one shard in each task of a job array, and leaves it in FOLDER. submit.sh uses this.
#
#   sbatch --array=1-8 jobs/array.sbatch FOLDER sweep case.toml [OPTION...]
#
#SBATCH --job-name=cryoguide
#SBATCH --signal=B:USR1@60
#SBATCH --requeue
#SBATCH --open-mode=append
set -u
# Slurm runs a copy of this script. launch.sh is beside the original, or came with the program.
original=$(scontrol show job "$SLURM_JOB_ID" | sed -n '/^ *Command=/{s///p;q}')
bin=$(dirname "$(realpath "$(command -v "${CRYOGUIDE:-cryoguide}")")")
for jobs in "${original%/*}" "$bin"/../{jobs,share/cryoguide/jobs}; do
  [[ -f $jobs/launch.sh ]] && break
done
# shellcheck source=jobs/launch.sh
source "$jobs/launch.sh" || exit

folder=${1:?the folder for the shards is missing}
command=${2:?the command is missing}
task=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array}
count=$SLURM_ARRAY_TASK_COUNT
mkdir -p "$folder" || exit

# In an array with gaps, a task takes the first free shard, or the one it had before a requeue.
claim_shard() {
  local shard claim
  for ((shard = 0; shard < count; shard++)); do
    claim=$folder/claim-$SLURM_ARRAY_JOB_ID-$shard
    ln -sT "$task" "$claim" 2>/dev/null
    [[ $(readlink "$claim") == "$task" ]] && echo "$shard" && return
  done
  return 1
}

first=${SLURM_ARRAY_TASK_MIN:?}
if ((SLURM_ARRAY_TASK_MAX - first + 1 == count)); then
  shard=$((task - first))
else
  shard=$(claim_shard) || exit
fi

launch "$command" --shard "$shard/$count" -o "$folder/shard-$shard.h5" --resume "${@:3}" >/dev/null
