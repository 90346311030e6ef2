// Preloaded by rank_costs.py. Rank 0 leaves in probe.json what it spent on the others.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <mpi.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static long requests, file_operations;
static double answering, received_at, gathered_at, listening;

// Of this thread's processor time, which other ranks on the same core do not lengthen.
static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static int is_second_thread(void) { return gettid() != getpid(); }

int MPI_Recv(void* data, int count, MPI_Datatype type, int from, int tag, MPI_Comm ranks,
             MPI_Status* status) {
  if (is_second_thread()) received_at = seconds();
  return PMPI_Recv(data, count, type, from, tag, ranks, status);
}

int MPI_Send(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm ranks) {
  const int result = PMPI_Send(data, count, type, to, tag, ranks);
  if (is_second_thread()) {
    listening = seconds();
    answering += listening - received_at;
    ++requests;
  }
  return result;
}

// The last of these starts the collection of the rows.
int MPI_Gather(const void* own, int own_count, MPI_Datatype own_type, void* all, int count,
               MPI_Datatype type, int root, MPI_Comm ranks) {
  gathered_at = seconds();
  return PMPI_Gather(own, own_count, own_type, all, count, type, root, ranks);
}

int open(const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const int mode = flags & O_CREAT ? va_arg(rest, int) : 0;
  va_end(rest);
  file_operations += strstr(path, "out.h5") != NULL;
  return ((int (*)(const char*, int, ...))dlsym(RTLD_NEXT, "open"))(path, flags, mode);
}

int remove(const char* path) {
  file_operations += strstr(path, "out.h5") != NULL;
  return ((int (*)(const char*))dlsym(RTLD_NEXT, "remove"))(path);
}

int MPI_Finalize(void) {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  FILE* report = rank == 0 ? fopen("probe.json", "w") : NULL;
  if (report) {
    fprintf(report,
            "{\"requests\": %ld, \"files\": %ld, \"answering\": %g, \"listening\": %g, "
            "\"finishing\": %g}\n",
            requests, file_operations, answering, listening - answering, seconds() - gathered_at);
    fclose(report);
  }
  return PMPI_Finalize();
}
