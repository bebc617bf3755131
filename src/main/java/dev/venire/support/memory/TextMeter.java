package dev.venire.support.memory;

/** Adds up the measures of a {@link Footprint}, one text after another. */
final class TextMeter {
    /** The first byte of the lowest character in UTF-8 that Latin-1 does not have. */
    private static final int FIRST_WIDE_LEAD = 0xC4;

    private static final int FIRST_SUPPLEMENTARY_LEAD = 0xF0;

    private long utf8Bytes;
    private long allChars;
    private long stringBytes;
    private long longStringBytes;
    private long escapeBytes;
    private long longTextMarks;

    // These describe the current text.
    private long chars;
    private long marks;
    private boolean wide;

    /** Takes the next byte of a text in UTF-8. */
    void addByte(byte next) {
        int value = next & 0xFF;
        if (value < 0x80) {
            addAscii(value);
        } else if (value >= 0xC0) {
            chars += value >= FIRST_SUPPLEMENTARY_LEAD ? 2 : 1;
            wide |= value >= FIRST_WIDE_LEAD;
        }
    }

    /** Takes a character that JSON has escaped, and which so needs no more escaping. */
    void addEscaped(boolean isWide, boolean isMark) {
        chars++;
        wide |= isWide;
        marks += isMark ? 1 : 0;
    }

    void addString(String text) {
        for (int i = 0; i < text.length(); i++) {
            char next = text.charAt(i);
            if (next < 0x80) {
                addAscii(next);
            } else {
                chars++;
                wide |= next > 0xFF;
                utf8Bytes += next < 0x800 || Character.isSurrogate(next) ? 1 : 2;
            }
        }
        utf8Bytes += text.length();
        endText();
    }

    void endText() {
        long bytes = wide ? 2 * chars : chars;
        allChars += chars;
        stringBytes += bytes;
        if (bytes > Footprint.SHORT_STRING_BYTES) {
            longStringBytes += bytes - Footprint.SHORT_STRING_BYTES;
            longTextMarks += marks;
        }
        chars = 0;
        marks = 0;
        wide = false;
    }

    Footprint footprint(long encodedBytes, long objects) {
        return new Footprint(encodedBytes, stringBytes, longStringBytes, escapeBytes, objects, longTextMarks);
    }

    /** The footprint of the strings as one. */
    Footprint joined() {
        long joinedBytes = stringBytes > allChars ? 2 * allChars : allChars;
        return new Footprint(utf8Bytes, joinedBytes, longStringBytes, escapeBytes, 0, longTextMarks);
    }

    private void addAscii(int next) {
        chars++;
        switch (next) {
            case ',', '[', '{' -> marks++;
            case '\n' -> {
                marks++;
                escapeBytes++;
            }
            case '"', '\\', '\r', '\t', '\b', '\f' -> escapeBytes++;
            default -> escapeBytes += next < ' ' ? 5 : 0;
        }
    }
}
