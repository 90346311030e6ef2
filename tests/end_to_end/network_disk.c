// Preloaded into the program, makes files behave as on NFS or Lustre. See network_disk.py.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

enum { most_files = 256, most_descriptors = 256 };
static ino_t unflushed[most_files];  // files with writes that the server has not yet seen
static int flushes, writes;

static int setting(const char* name) { return getenv(name) ? atoi(getenv(name)) : 0; }

static int is_own_rank(void) {
  const char* chosen = getenv("DISK_RANK");
  return !chosen || atoi(chosen) == setting("PMIX_RANK") + setting("PMI_RANK");
}

static void note(const char* event, const char* path) {
  FILE* log = getenv("DISK_LOG") ? fopen(getenv("DISK_LOG"), "a") : NULL;
  if (!log) return;
  fprintf(log, "%s %s\n", event, path);
  fclose(log);
}

static int is_on_disk(int descriptor, char path[PATH_MAX], struct stat* file) {
  char link[32];
  snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
  const ssize_t length = readlink(link, path, PATH_MAX - 1);
  path[length < 0 ? 0 : length] = '\0';
  return getenv("DISK_PATH") && strstr(path, getenv("DISK_PATH")) && fstat(descriptor, file) == 0;
}

static ino_t* slot_of(ino_t file) {
  for (int i = 0; i < most_files; ++i) {
    if (unflushed[i] == file) return &unflushed[i];
  }
  return NULL;
}

static int write_fails(int descriptor) {
  char path[PATH_MAX];
  struct stat file;
  if (!is_on_disk(descriptor, path, &file) || !is_own_rank()) return 0;
  if (!slot_of(file.st_ino)) *slot_of(0) = file.st_ino;
  ++writes;
  if (writes == setting("DISK_STALL_AT") && !setting("SLURM_RESTART_COUNT")) {
    note("stalled", path);
    for (;;) pause();
  }
  if (!setting("DISK_FULL_AT") || writes < setting("DISK_FULL_AT")) return 0;
  note("failed", path);
  errno = ENOSPC;
  return 1;
}

// The error comes once, to whichever descriptor is first, and half of a journal is lost.
static int flush_fails(int descriptor) {
  char path[PATH_MAX];
  struct stat file;
  if (!is_on_disk(descriptor, path, &file)) return 0;
  ino_t* slot = slot_of(file.st_ino);
  if (slot) *slot = 0;
  struct stat output;  // the C library writes to it without passing through here
  const int is_output = fstat(STDOUT_FILENO, &output) == 0 && output.st_ino == file.st_ino;
  if ((!slot && !is_output) || ++flushes != setting("DISK_QUOTA_AT")) return 0;
  note("failed", path);
  return !strstr(path, ".points") || truncate(path, file.st_size / 2) == 0;
}

static int quota_exceeded(void) {
  errno = EDQUOT;
  return -1;
}

static void note_if_open(const char* name) {
  struct stat named, open;
  if (stat(name, &named) != 0 || named.st_nlink > 1) return;
  char path[PATH_MAX];
  for (int descriptor = 0; descriptor < most_descriptors; ++descriptor) {
    if (is_on_disk(descriptor, path, &open) && open.st_ino == named.st_ino) {
      note("removed-while-open", path);
    }
  }
}

ssize_t write(int to, const void* bytes, size_t size) {
  return write_fails(to) ? -1 : REAL(write)(to, bytes, size);
}

ssize_t pwrite(int to, const void* bytes, size_t size, off_t at) {
  return write_fails(to) ? -1 : REAL(pwrite)(to, bytes, size, at);
}

ssize_t pwrite64(int to, const void* bytes, size_t size, off64_t at) {
  return pwrite(to, bytes, size, at);
}

ssize_t writev(int to, const struct iovec* parts, int count) {
  return write_fails(to) ? -1 : REAL(writev)(to, parts, count);
}

ssize_t pwritev(int to, const struct iovec* parts, int count, off_t at) {
  return write_fails(to) ? -1 : REAL(pwritev)(to, parts, count, at);
}

int close(int descriptor) {
  char path[PATH_MAX];
  struct stat file;
  if (is_on_disk(descriptor, path, &file)) note("closed", path);
  const int fails = flush_fails(descriptor);
  const int result = REAL(close)(descriptor);
  return fails ? quota_exceeded() : result;
}

int fsync(int descriptor) {
  char path[PATH_MAX];
  struct stat file;
  if (is_on_disk(descriptor, path, &file)) note("synced", path);
  return flush_fails(descriptor) ? quota_exceeded() : REAL(fsync)(descriptor);
}

int fallocate(int descriptor, int mode, off_t start, off_t size) {
  char path[PATH_MAX];
  struct stat file;
  if (!is_on_disk(descriptor, path, &file)) return REAL(fallocate)(descriptor, mode, start, size);
  errno = EOPNOTSUPP;
  return -1;
}

int posix_fallocate(int descriptor, off_t start, off_t size) {
  char path[PATH_MAX];
  struct stat file;
  if (is_on_disk(descriptor, path, &file)) note("wrote-every-block", path);
  return REAL(posix_fallocate)(descriptor, start, size);
}

int link(const char* from, const char* to) {
  note("named", to);
  return REAL(link)(from, to);
}

int rename(const char* from, const char* to) {
  note("named", to);
  return REAL(rename)(from, to);
}

int unlink(const char* path) {
  note_if_open(path);
  return REAL(unlink)(path);
}

int remove(const char* path) {
  note_if_open(path);
  note("removed", path);
  return REAL(remove)(path);
}
