#define TRACE(value) trace(value)
