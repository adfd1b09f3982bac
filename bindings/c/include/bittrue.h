/* The bit-exact model of bittrue, as a C library. See docs/guides/c-library.md.
 *
 * Bits are 0 or 1. Other values are integers in the design's Q formats: a Qm.n value x is passed as
 * x * 2^n. A positive LLR means 0. A value that does not fit is an error, and the most negative
 * integer is clamped to the symmetric range.
 * A function that fails says so in its result, and bt_error() says why. None aborts or unwinds.
 * A model serves one thread at a time; different models are independent. */
#ifndef BITTRUE_H
#define BITTRUE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bt_model bt_model;

enum { BT_NO_CRC = -1, BT_CRC24A = 0, BT_CRC24B = 1, BT_CRC16 = 2, BT_CRC8 = 3 };

/* What bt_get and bt_get_soft give where there is no value. */
#define BT_NO_VALUE INT32_MIN

/* A model of a named design or a design file, with settings such as "llr_bits=5 lanes=4". Either
 * may be NULL or empty. NULL on failure. */
bt_model *bt_open(const char *design, const char *settings);
void bt_close(bt_model *model);

/* Why this thread's last failing call failed. It is valid until the next one does. */
const char *bt_error(void);

/* An integer field of the design, such as "llr_bits", or -1. */
int32_t bt_design_value(bt_model *model, const char *field);

/* ---- Any block of the catalogue ----
 * Set its inputs, run it, and read its outputs. `bittrue blocks BLOCK` lists the fields of both.
 * The setters and bt_run give 0, or -1. A run or a failure clears all inputs that were set. */

/* An integer, a flag as 0 or 1, or one fixed-point value. */
int32_t bt_set(bt_model *model, const char *field, int32_t value);

/* Bits or fixed-point values. A complex value is re, im; an RTL block's beat is its fields in order. */
int32_t bt_set_values(bt_model *model, const char *field, const int32_t *values, int32_t count);

/* A string such as 24A, a real number, or JSON as `bittrue model` takes it, in real units. */
int32_t bt_set_text(bt_model *model, const char *field, const char *text);

int32_t bt_run(bt_model *model, const char *block);

/* Selects this output as the result for bt_result and bt_get. Returns its length, or -1. */
int32_t bt_output(bt_model *model, const char *field);

/* This output as `bittrue model` prints it, until the next call. Empty on failure. */
const char *bt_output_json(bt_model *model, const char *field);

/* ---- The shared channel's blocks, in one call ----
 * Each takes `count` values, from 1 to 2^24, and returns the length of its result, or -1. */

/* CRC attachment: the bits, followed by their CRC. */
int32_t bt_crc_attach(bt_model *model, const int32_t *bits, int32_t count, int32_t crc);

/* Turbo encoder: K bits to K + 4 rows of d0, d1, d2. */
int32_t bt_turbo_encode(bt_model *model, const int32_t *bits, int32_t count);

/* Rate matching: such rows to e bits. An n_cb of 0 means no limit. */
int32_t bt_rate_match(bt_model *model, const int32_t *rows, int32_t count, int32_t e, int32_t rv,
                      int32_t filler, int32_t n_cb);

/* A transport block, without its CRC, to g bits. `layers` is N_L; an n_ir of 0 means no limit. */
int32_t bt_encode_transport(bt_model *model, const int32_t *bits, int32_t count, int32_t g,
                            int32_t qm, int32_t layers, int32_t rv, int32_t n_ir);

int32_t bt_scramble(bt_model *model, const int32_t *bits, int32_t count, int32_t c_init);

/* Modulation mapper: each qm bits to re, im, with the word length grid_bits. */
int32_t bt_modulate(bt_model *model, const int32_t *bits, int32_t count, int32_t qm);

/* OFDM demodulator. The input is whole subframes of re, im, CPs included, with the word length
 * adc_bits. The result is the used subcarriers of each symbol. */
int32_t bt_fft(bt_model *model, const int32_t *samples, int32_t count, int32_t n_prb,
               int32_t extended_prefix);

/* Soft demapper: re, im and weight (the SNR) of each symbol to its qm LLRs. */
int32_t bt_demap(bt_model *model, const int32_t *symbols, int32_t count, int32_t qm);

int32_t bt_descramble(bt_model *model, const int32_t *soft, int32_t count, int32_t c_init);

/* HARQ combining: adds a code word's LLRs to a process's soft buffer, which is the result (K + 4
 * rows per code block). The buffer is cleared when new_data or tbs changes, or after bt_flush. */
int32_t bt_combine(bt_model *model, const int32_t *soft, int32_t count, int32_t process,
                   int32_t new_data, int32_t tbs, int32_t qm, int32_t layers, int32_t rv,
                   int32_t n_ir);

/* Scales one code block's LLRs from the soft buffer's word length to the decoder's. */
int32_t bt_scale(bt_model *model, const int32_t *rows, int32_t count, int32_t filler);

/* Turbo decoder: K + 4 rows of LLRs to K bits. If `iterations` is 0, the design's limit applies. */
int32_t bt_turbo_decode(bt_model *model, const int32_t *rows, int32_t count, int32_t iterations,
                        int32_t crc, int32_t early_stop);

/* bt_combine, then scaling, decoding and the CRC check. The result is the transport block alone. */
int32_t bt_decode_transport(bt_model *model, const int32_t *soft, int32_t count, int32_t process,
                            int32_t new_data, int32_t tbs, int32_t qm, int32_t layers, int32_t rv,
                            int32_t n_ir);

/* Clears a HARQ process's soft buffer. Returns 0, or -1. */
int32_t bt_flush(bt_model *model, int32_t process);

/* ---- The last block's result ----
 * It lasts until the next block, whose input it may be. After a failure it is empty. */

const int32_t *bt_result(bt_model *model);
int32_t bt_get(bt_model *model, int32_t index);

/* An a-posteriori LLR of bt_turbo_decode. */
int32_t bt_get_soft(bt_model *model, int32_t index);

/* After a decoder: whether the CRC passed (1 or 0), and the iterations that ran. Otherwise -1. */
int32_t bt_crc_ok(bt_model *model);
int32_t bt_iterations(bt_model *model);

/* For callers without arrays: a block whose input is NULL takes the values that were pushed since
 * the block before. Returns their number, or -1. */
int32_t bt_push(bt_model *model, int32_t value);

#ifdef __cplusplus
}
#endif

#endif
