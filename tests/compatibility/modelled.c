// In the slice for `observe` with first.models, each line marked "keep" must stay, and each marked "drop" must go.
void observe(int value);
int put(), put_again(), put_exactly(), may_put(), peek(), bump(), scan(), shout(), remember(), recall(), own_remember(),
    own_recall(), set_level(), roll(), box_put(), box_get(), box_try(), port_put(), port_get(), make(), run_now(),
    run_often(), run_once(), stop(), may_stop(), broken(), suppose(), mark(), leap(), task_start(), crew_start(), task_wait(),
    task_try(), task_end(), task_kill(), task_nap(), take(), take_to_read(), give(), enter(), leave(), down(), up(), doze(),
    wake(), meet(), order(), doubt();
int *duplicate(), *second(), *either(), *block_new(), *handle_new(), *box_new(), *find();
int level, arena[8], lock, counter, condition, barrier, flag, shared;
int *pool_get(int size) { return arena; }
void callback(int value) { observe(value); }  // keep
void *task(int *box) {
  box_put(box, 5);  // keep
  take(&lock);      // keep
  shared = 1;       // keep
  give(&lock);
  return 0;
}
int main(void) {
  int a, b, c, pair[2], copy[2];
  a = 1;       // drop
  put(&a, 2);  // keep
  peek(&a);    // drop
  observe(a);
  b = 1;           // keep
  may_put(&b, 2);  // keep
  observe(b);
  pair[0] = 1;                // keep
  duplicate(copy, pair, 2);  // keep
  shout("%d", copy[0]);      // drop
  observe(copy[0]);
  remember(3);  // keep
  observe(recall());
  own_remember(3);  // keep
  observe(own_recall());
  set_level(4);  // keep
  observe(level);
  int *one = pool_get(4), *other = pool_get(4);
  *one = 1;    // keep
  *other = 2;  // drop
  observe(*one);
  run_now(callback, 7);  // keep
  int *box = box_new();
  long handle;
  task_start(&handle, task, box);  // keep
  box_get(box, &c);                // keep
  observe(c);
  take(&lock);
  observe(shared);
  give(&lock);
  if (roll()) stop();  // keep
  observe(doubt());
  // The rest need only be understood.
  long buffer[32];
  int *made;
  put_again(&a, 1), put_exactly(&a, 1), bump(pair), scan(pair), second(pair), either(&a, &b), block_new(4), handle_new();
  box_try(box, &c), port_put(1, 2), port_get(0, &c), find("name"), make(&made), run_often(roll, 0, &a), run_once(&flag, roll);
  may_stop(), suppose(a), crew_start(roll, 0), task_try(handle), task_wait(handle, &made), task_nap(), take_to_read(&lock);
  enter(), leave(), up(&counter), down(&counter), doze(&condition), wake(&condition), meet(&barrier), order();
  if (a == 9) broken(), task_kill(handle), task_end(0);
  if (!mark(buffer)) leap(buffer);
}
