// A qemu-user plugin that counts how often each basic block runs, in each stage of a single-threaded program.
// Arguments: out=FILE, and for each mark, mark=STAGE:OFFSET. A stage begins when that offset into the program's code runs.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Debian has no package with qemu's header, so the few calls that are used are declared here.
typedef void translated(uint64_t plugin, void *block);
typedef void executed(unsigned cpu, void *data);
typedef void finished(uint64_t plugin, void *data);
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t plugin, translated *callback);
void qemu_plugin_register_vcpu_tb_exec_cb(void *block, executed *callback, int flags, void *data);
void qemu_plugin_register_atexit_cb(uint64_t plugin, finished *callback, void *data);
size_t qemu_plugin_tb_n_insns(const void *block);
uint64_t qemu_plugin_tb_vaddr(const void *block);
void *qemu_plugin_tb_get_insn(const void *block, size_t index);
void *qemu_plugin_insn_haddr(const void *instruction);
uint64_t qemu_plugin_start_code(void);
int qemu_plugin_install(uint64_t plugin, const void *info, int count, char **arguments);

#ifndef PLUGIN_VERSION
#define PLUGIN_VERSION 1
#endif
int qemu_plugin_version = PLUGIN_VERSION;

enum { MOST_STAGES = 12, MOST_MARKS = 32 };

struct block {
    struct block *next;
    int64_t offset;
    int begins;
    uint64_t runs[MOST_STAGES];
    size_t length;
    uint32_t code[];
};

static struct mark {
    int stage;
    int64_t offset;
} marks[MOST_MARKS];
static struct block *blocks;
static int mark_count, stage;
static FILE *out;

static void count_run(unsigned cpu, void *data)
{
    struct block *block = data;
    if (cpu != 0)
        return;
    if (block->begins >= 0)
        stage = block->begins;
    block->runs[stage]++;
}

// qemu-user translates under a lock, so the list needs none.
static void add_block(uint64_t plugin, void *translation)
{
    (void)plugin;
    size_t length = qemu_plugin_tb_n_insns(translation);
    struct block *block = calloc(1, sizeof *block + length * sizeof block->code[0]);
    if (block == NULL)
        abort();
    block->next = blocks;
    block->offset = (int64_t)(qemu_plugin_tb_vaddr(translation) - qemu_plugin_start_code());
    block->length = length;
    block->begins = -1;
    for (int index = 0; index < mark_count; index++) {
        if (marks[index].offset == block->offset)
            block->begins = marks[index].stage;
    }
    for (size_t index = 0; index < length; index++)
        memcpy(&block->code[index], qemu_plugin_insn_haddr(qemu_plugin_tb_get_insn(translation, index)), sizeof block->code[0]);
    blocks = block;
    qemu_plugin_register_vcpu_tb_exec_cb(translation, count_run, 0, block);
}

// A line for each block: its offset, its runs in each stage, and its instructions.
static void write_blocks(uint64_t plugin, void *data)
{
    (void)plugin;
    (void)data;
    for (const struct block *block = blocks; block != NULL; block = block->next) {
        fprintf(out, "%" PRId64 ";", block->offset);
        for (int index = 0; index < MOST_STAGES; index++)
            fprintf(out, " %" PRIu64, block->runs[index]);
        fputc(';', out);
        for (size_t index = 0; index < block->length; index++)
            fprintf(out, " %08" PRIx32, block->code[index]);
        fputc('\n', out);
    }
    fclose(out);
}

int qemu_plugin_install(uint64_t plugin, const void *info, int count, char **arguments)
{
    (void)info;
    for (int index = 0; index < count; index++) {
        struct mark mark;
        if (strncmp(arguments[index], "out=", 4) == 0)
            out = fopen(arguments[index] + 4, "w");
        else if (sscanf(arguments[index], "mark=%d:%" SCNd64, &mark.stage, &mark.offset) == 2 && mark_count < MOST_MARKS
                 && mark.stage >= 0 && mark.stage < MOST_STAGES)
            marks[mark_count++] = mark;
        else
            return 1;
    }
    qemu_plugin_register_vcpu_tb_trans_cb(plugin, add_block);
    qemu_plugin_register_atexit_cb(plugin, write_blocks, NULL);
    return out == NULL;
}
