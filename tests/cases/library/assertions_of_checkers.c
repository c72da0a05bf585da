// An assertion that fails ends the run, as the macro does.
// check: slice --asserts => has @set @esbmc @verifier; lacks @other
// check: slice --at @other => has @esbmc
int level, other;
void __ESBMC_assert(int, const char *), __VERIFIER_assert(int);
int main(void) {
  level = 1; // @set
  __ESBMC_assert(level, "level"); // @esbmc
  __VERIFIER_assert(level == 1); // @verifier
  other = 1; // @other
}
