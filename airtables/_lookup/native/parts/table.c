/* ---- A table in memory ---- */

#define NEWEST_FORMAT 3
#define EDGE_SLACK 1e-14    /* relative: a query this far past an end is still inside */
#define SINGLE_SLACK 2.5e-7 /* how far single precision may move an end */
#define SPLINE_REACH 7      /* nodes, past which a spline's ringing around a jump is under 1e-4 */
#define TEXT_SIZE 64
#define SEPARATORS " ,\t"
#define STORED_FLAGS (AIRTABLES_OUTSIDE_DATA | AIRTABLES_OUTSIDE_MODEL)
#define MOST_VALUES_PER_BYTE 1100 /* zlib shrinks nothing by more than 1032 times */
#define MOST_BLOCKS 24            /* of memory that a table holds */
#define NO_AXIS (-1)

/* Zeroed memory. C++ needs the cast. */
#define ALLOCATE(type, count) ((type *)calloc(count, sizeof(type)))

/* Interpolation runs in ln(value - origin) if logarithmic, and in the value if not. */
typedef struct {
    int logarithmic;
    double origin;
} Scale;

/* An axis as the file has it. */
typedef struct {
    char name[NC_MAX_NAME + 1];
    int dimension;
    size_t nodes;
    const double *values;
    int changed;   /* since the build, with no unit to say how */
    int is_single; /* stored in single precision */
} StoredAxis;

/* A version of the look-up of one query. */
typedef int Way(const Lookup *table, double first, double second, double mixture, double *guess,
                double *values);

struct airtables_table {
    Lookup lookup;
    Way *way;
    StoredAxis axes[AXES];
    size_t species, name_size;
    char *names;
    void *blocks[MOST_BLOCKS];
    int block_count;
};

/* Zeroed memory that is freed with the table. */
#define HOLD(table, type, count) ((type *)hold(table, count, sizeof(type)))

static void *hold(airtables_table *table, size_t count, size_t size) {
    if (table->block_count == MOST_BLOCKS) return NULL;
    return table->blocks[table->block_count++] = calloc(count ? count : 1, size);
}

/* On huge pages, where the system has them, random queries miss the TLB far less. */
static double *hold_aligned(airtables_table *table, size_t count) {
    size_t huge_page = (size_t)1 << 21, bytes = count * sizeof(double);
    size_t alignment = bytes > huge_page / 2 ? huge_page : 64;
    char *memory = HOLD(table, char, bytes + 2 * alignment);
    if (!memory) return NULL;
    memory += alignment - (uintptr_t)memory % alignment;
#if defined(MADV_HUGEPAGE)
    if (alignment == huge_page) madvise(memory, bytes + alignment - bytes % alignment, MADV_HUGEPAGE);
#endif
    return (double *)(void *)memory;
}

static int is_mixed(const StoredAxis *axes) { return axes[MIXTURE].nodes > 1; }

static size_t nodes_in_plane(const StoredAxis *axes) { return axes[0].nodes * axes[1].nodes; }

static size_t nodes_in_all(const StoredAxis *axes) {
    return nodes_in_plane(axes) * axes[MIXTURE].nodes;
}

static int axis_named(const airtables_table *table, const char *name) {
    for (int axis = 0; axis < AXES; axis++)
        if (!strcmp(table->axes[axis].name, name)) return axis;
    return NO_AXIS;
}
