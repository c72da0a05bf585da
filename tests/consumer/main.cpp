#include <weft/program.h>

#include <iostream>

int main(int count, char** words) {
  const weft::Program program({.files = {words + 1, words + count}});
  std::cout << program.reduce({.asserts = true}).files[0].bytes;
}
