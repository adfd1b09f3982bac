/* What a model in C can call. The model is a function `void model(void)`, and starts afresh in each call. */
#ifndef BITTRUE_MODEL_H
#define BITTRUE_MODEL_H

#include <stddef.h>

/* The value of a setting. */
long long bt_setting(const char *name);

/* The number of beats of an input, or of values of a setting that is a list. */
size_t bt_beats(const char *name);

/* A field of one beat of an input. Both count from 0. */
double bt_input(const char *name, size_t beat, size_t field);

/* Appends one value to an output. A beat's fields follow each other. */
void bt_output(const char *name, double value);

#endif
