#!/bin/bash
# Every standard guide in YBCO at 77 K beside copper, printed to the log and stored in table.h5.
#
#   sbatch jobs/table.sbatch [OPTION...]     such as --points 101
#
#SBATCH --job-name=cryoguide-table
#SBATCH --ntasks=2
#SBATCH --time=10
#SBATCH --requeue
#SBATCH --signal=B:USR1@60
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

launch table --guide all --wall ybco,copper --temperature 77K -o table.h5 --resume "$@"
