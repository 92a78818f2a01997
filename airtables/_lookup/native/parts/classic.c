/* ---- The library notices a truncated HDF5 file, but reads zeros past the end of a classic one ---- */

#define TAG 4 /* bytes; everything is padded to a multiple of it */

/* The way through a header that the library has accepted. */
typedef struct {
    FILE *file;
    int count_size;
} Header;

static double next_number(const Header *header, int size) {
    double number = 0;
    for (int k = 0; k < size; k++) number = 256 * number + fmax(fgetc(header->file), 0);
    return number;
}

static double next_count(const Header *header) { return next_number(header, header->count_size); }

static double next_entries(const Header *header) {
    next_number(header, TAG);
    return next_count(header);
}

static void skip_values(const Header *header, int size) {
    fseek(header->file, (long)(TAG * ceil(size * next_count(header) / TAG)), SEEK_CUR);
}

static void skip_attributes(const Header *header) {
    static const int TYPE_SIZES[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    for (double left = next_entries(header); left > 0; left--) {
        skip_values(header, 1);
        skip_values(header, TYPE_SIZES[(int)fmin(next_number(header, TAG), 11)]);
    }
}

/* Where the last value ends, in bytes. 0 for a file in another format. */
static double declared_size(FILE *file) {
    char magic[TAG];
    if (fread(magic, 1, TAG, file) != TAG || memcmp(magic, "CDF", 3)) return 0;
    Header header = {file, magic[3] == 5 ? 8 : 4};
    double records = next_count(&header), dimensions = next_entries(&header);
    double unlimited = -1, end = 0, record_size = 0;
    for (int k = 0; k < dimensions; k++) {
        skip_values(&header, 1);
        if (next_count(&header) == 0) unlimited = k;
    }
    skip_attributes(&header);
    for (double left = next_entries(&header); left > 0; left--) {
        int is_record = 0;
        skip_values(&header, 1);
        for (double rank = next_count(&header); rank > 0; rank--)
            is_record |= next_count(&header) == unlimited;
        skip_attributes(&header);
        next_number(&header, TAG);
        double size = next_count(&header);
        end = fmax(end, next_number(&header, magic[3] == 1 ? 4 : 8) + size);
        if (is_record) record_size += size;
    }
    return end + (records - 1) * record_size;
}

static int is_whole(const Reader *reader) {
    FILE *file = fopen(reader->path, "rb");
    double size = file ? declared_size(file) : 0;
    if (file) fclose(file);
    return size <= reader->bytes ||
           refuse(reader, "truncated: it has %.0f of its %.0f bytes", reader->bytes, size);
}
