/* Runs a user's model for bittrue: PROGRAM FOLDER TIMEOUT. It does for C what runner.py does for Python. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bittrue_model.h"

void BT_FUNCTION(void);

struct argument {
  char name[256];
  size_t columns, count;
  double *values;
  struct argument *next;
};

static struct argument *arguments;
static FILE *answer;

static const struct argument *find(const char *name) {
  for (const struct argument *it = arguments; it; it = it->next)
    if (strcmp(it->name, name) == 0) return it;
  fprintf(stderr, "there is no input or setting %s\n", name);
  exit(1);
}

long long bt_setting(const char *name) { return (long long)bt_input(name, 0, 0); }

size_t bt_beats(const char *name) { return find(name)->count / find(name)->columns; }

double bt_input(const char *name, size_t beat, size_t field) {
  const struct argument *it = find(name);
  if (beat < it->count / it->columns && field < it->columns) return it->values[beat * it->columns + field];
  fprintf(stderr, "%s has no field %zu in a beat %zu\n", name, field, beat);
  exit(1);
}

void bt_output(const char *name, double value) { fprintf(answer, "%s %.17g\n", name, value); }

static FILE *open_in(const char *folder, const char *name, const char *mode) {
  char path[8192];
  snprintf(path, sizeof path, "%s/%s", folder, name);
  FILE *file = fopen(path, mode);
  if (!file) exit(1);
  return file;
}

static void call(const char *folder) {
  FILE *request = open_in(folder, "request", "r");
  for (struct argument it; fscanf(request, "%*s %255s %zu %zu", it.name, &it.columns, &it.count) == 3;) {
    it.values = malloc((it.count + 1) * sizeof *it.values);
    it.next = arguments;
    if (!it.values || !(arguments = malloc(sizeof it))) exit(1);
    for (size_t n = 0; n < it.count; n++)
      if (fscanf(request, "%lf", &it.values[n]) != 1) exit(1);
    *arguments = it;
  }
  answer = open_in(folder, "answer", "w");
  BT_FUNCTION();
  fputs("end\n", answer);
  exit(fclose(answer) != 0);
}

int main(int argc, char **argv) {
  for (int status; argc == 3 && getchar() != EOF;) {
    if (fork() == 0) {
      /* What the model prints goes to the log, and it reads no requests. */
      dup2(open("/dev/null", O_RDONLY), 0);
      dup2(2, 1);
      alarm((unsigned)atoi(argv[2]));
      call(argv[1]);
    }
    if (wait(&status) < 0) return 1;
    printf("%d\n", status);
    fflush(stdout);
  }
  return 0;
}
