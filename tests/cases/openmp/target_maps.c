// The sections and the device of a `target` stay right.
// native: gcc
// native: clang-19
#include "case.h"
int main(void) {
  int length = 0, device = 9, teams = 0, sum = 0;
  int *data = calloc(8, sizeof *data);
  length = 8;
  device = 0;
  teams = 2;
  data[3] = 4;
#pragma omp target teams distribute parallel for map(to : data[0 : length]) map(tofrom : sum) \
    device(device) num_teams(teams) reduction(+ : sum)
  for (int i = 0; i < 8; i++)
    sum += data[i];
  observe(sum);
}
