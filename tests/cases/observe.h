/* `observe` is the criterion; the explorer gives `input` -1, 0, 1 and 2. */
void observe(int value);
void reach_error(void);
int __VERIFIER_nondet_int(void);
void __VERIFIER_assume(int holds);
void __VERIFIER_atomic_begin(void);
void __VERIFIER_atomic_end(void);
#define input() __VERIFIER_nondet_int()
