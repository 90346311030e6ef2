# shellcheck shell=bash
# Starting cryoguide on a Slurm job's tasks, shared by the .sbatch scripts, which source it.

program=${CRYOGUIDE:-cryoguide}
most_requeues=20

# Sets `launcher` to the words that start MPI at this site.
choose_launcher() {
  # One task that stops must not get the others killed before they have saved. Nor may they wait
  # for ever on one that crashed.
  launcher=(srun --kill-on-bad-exit=0 --wait=30)
  [[ -n ${SLURM_MPI_TYPE:-} ]] && return
  ((${SLURM_NTASKS:-1} * ${SLURM_NTASKS_PER_NODE:-1} * SLURM_JOB_NUM_NODES == 1)) && return
  if "$program" --version --verbose | grep -q '^MPI: Open MPI'; then
    if srun --mpi=list 2>&1 | grep -qw pmix; then launcher+=(--mpi=pmix); else launcher=(mpirun); fi
  elif scontrol show config | grep -Eq '^MpiDefault *= *(none|\(null\))'; then
    launcher+=(--mpi=pmi2)
  fi
}

# Slurm warns this shell of the time limit, so the requeue does not depend on how the tasks end.
warned=0
step=
trap 'warned=1; [[ -z $step ]] || kill -USR1 "$step" 2>/dev/null' USR1

# launch ARGUMENT... returns the program's status. If that stopped early, the job queues again.
launch() {
  local launcher status=75
  choose_launcher
  if ((!warned)); then
    "${launcher[@]}" "$program" "$@" &
    step=$!
    while kill -0 "$step" 2>/dev/null; do wait "$step"; done # a signal ends a wait
    wait "$step"
    status=$?
    step=
  fi
  ((status == 75 || (warned && status != 0 && status != 3))) || return "$status"
  if ((${SLURM_RESTART_COUNT:-0} < most_requeues)); then
    if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
      scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
    else
      scontrol requeue "$SLURM_JOB_ID"
    fi
  fi
  exit 75
}
