/* ---- Reading attributes and values. Each step returns 1, or 0 after leaving a message. ---- */

typedef struct {
    int file;
    const char *path;
    char *message;
    size_t message_size;
    double bytes; /* of the file, or infinity if that is not known */
} Reader;

static int refuse(const Reader *reader, const char *format, ...) {
    char reason[2 * NC_MAX_NAME];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    if (reader->message)
        snprintf(reader->message, reader->message_size, "%s: %s", reader->path, reason);
    return 0;
}

static int succeeded(const Reader *reader, int code, const char *name) {
    return code == NC_NOERR || refuse(reader, "cannot read %s: %s", name, nc_strerror(code));
}

static int allocated(const Reader *reader, const void *memory) {
    return memory || refuse(reader, "out of memory");
}

static int read_number(const Reader *reader, int variable, const char *name, double *number) {
    size_t length;
    return nc_inq_attlen(reader->file, variable, name, &length) == NC_NOERR && length == 1 &&
           nc_get_att_double(reader->file, variable, name, number) == NC_NOERR;
}

/* Text of either kind: characters, as the build writes it, or a string, as h5netcdf does. */
static int read_text(const Reader *reader, int variable, const char *name, char text[TEXT_SIZE]) {
    nc_type type;
    size_t length;
    char *string;
    memset(text, 0, TEXT_SIZE);
    if (nc_inq_att(reader->file, variable, name, &type, &length)) return 0;
    if (type == NC_CHAR)
        return length < TEXT_SIZE && !nc_get_att_text(reader->file, variable, name, text);
    if (type != NC_STRING || length != 1 ||
        nc_get_att_string(reader->file, variable, name, &string))
        return 0;
    snprintf(text, TEXT_SIZE, "%s", string ? string : "");
    nc_free_string(1, &string);
    return 1;
}

static const Known *known_as(const char *name) {
    for (size_t i = 0; i < sizeof KNOWN / sizeof *KNOWN; i++)
        if (!strcmp(KNOWN[i].name, name)) return &KNOWN[i];
    return NULL;
}

/* Read a variable whole and unpack it. A missing value becomes NaN. */
static int read_values(const Reader *reader, int variable, const char *name, double *values,
                       size_t count) {
    char units[TEXT_SIZE];
    const Known *known = known_as(name);
    if (known && read_text(reader, variable, "units", units) && strcmp(units, known->units))
        return refuse(reader, "%s is in '%s'; save it in '%s'", name, units, known->units);
    if (!succeeded(reader, nc_get_var_double(reader->file, variable, values), name)) return 0;

    double fill = NAN, missing = NAN, factor = 1, offset = 0, wrap = 0;
    nc_type type;
    read_number(reader, variable, "_FillValue", &fill);
    read_number(reader, variable, "missing_value", &missing);
    read_number(reader, variable, "scale_factor", &factor);
    read_number(reader, variable, "add_offset", &offset);
    if (read_text(reader, variable, "_Unsigned", units) && !strcmp(units, "true") &&
        !nc_inq_vartype(reader->file, variable, &type))
        wrap = type == NC_BYTE ? 256.0 : type == NC_SHORT ? 65536.0 : 4294967296.0;
    for (size_t i = 0; i < count; i++) {
        double value = values[i];
        int absent = value == fill || value == missing || value == NC_FILL_DOUBLE;
        values[i] = absent ? NAN : (value < 0 ? value + wrap : value) * factor + offset;
    }
    return 1;
}

/* That of the unreacted mixture, on the table's scale. NaN if there is no one such value. */
static double energy_at_0K(const Reader *reader) {
    char text[TEXT_SIZE];
    double offset;
    if (!read_text(reader, NC_GLOBAL, "energy_zero", text) || strcmp(text, "298K")) return 0;
    return read_number(reader, NC_GLOBAL, "energy_0K_minus_298K", &offset) ? -offset : NAN;
}

/* The file's word if it has one; for a variable that lost its attributes, the build's rule. */
static Scale read_scale(const Reader *reader, int variable, const char *name, const double *values,
                        size_t count) {
    Scale scale = {0, 0.0};
    const Known *known = known_as(name);
    scale.logarithmic = read_number(reader, variable, "log_origin", &scale.origin);
    if (scale.logarithmic || !known || !nc_inq_attid(reader->file, variable, "long_name", NULL))
        return scale;
    double origin = !strcmp(name, "e") || !strcmp(name, "h") ? energy_at_0K(reader) : 0;
    scale.logarithmic = known->scale != LINEAR;
    for (size_t i = 0; known->scale == IF_POSITIVE && i < count; i++)
        scale.logarithmic &= values[i] > origin;
    scale.origin = scale.logarithmic ? origin : 0;
    return scale;
}

/* Whether values match the CRC-32 that the build took of them, in little-endian order. */
static int is_as_built(const Reader *reader, int variable, const double *values, size_t count) {
    char stated[TEXT_SIZE];
    nc_type type;
    uint32_t crc = 0xffffffffu;
    if (!read_text(reader, variable, "crc32", stated) ||
        nc_inq_vartype(reader->file, variable, &type))
        return 0;
    for (size_t i = 0; i < count; i++) {
        float single = type == NC_FLOAT ? (float)values[i] : 0;
        uint32_t half;
        uint64_t bits;
        memcpy(&half, &single, sizeof half);
        memcpy(&bits, &values[i], sizeof bits);
        if (type == NC_FLOAT) bits = half;
        for (int bit = 0; bit < (type == NC_FLOAT ? 32 : 64); bit++, bits >>= 1)
            crc = crc >> 1 ^ ((crc ^ bits) & 1 ? 0xedb88320u : 0);
    }
    return (uint32_t)~crc == strtoul(stated, NULL, 16);
}
