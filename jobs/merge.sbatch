#!/bin/bash
# Completes any shard that array.sbatch left unfinished, then joins them all. submit.sh uses this.
#
#   sbatch --dependency=afterany:ARRAY_JOB jobs/merge.sbatch RESULT.h5 FOLDER 8 sweep case.toml
#
#SBATCH --job-name=cryoguide-merge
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

result=${1:?the result file is missing}
folder=${2:?the folder of the shards is missing}
count=${3:?the number of shards is missing}
command=${4:?the command is missing}

for ((shard = 0; shard < count; shard++)); do
  file=$folder/shard-$shard.h5
  [[ -e $file ]] || launch "$command" --shard "$shard/$count" -o "$file" --resume "${@:5}" >/dev/null
done
trap '' USR1 # a merge cannot be continued, so it uses what time is left
exec "$program" merge "$folder"/shard-*.h5 -o "$result" --quiet
