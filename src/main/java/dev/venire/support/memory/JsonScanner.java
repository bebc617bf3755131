package dev.venire.support.memory;

/** Measures JSON without parsing it. It only tells strings from what lies between them, and so takes no memory. */
final class JsonScanner {
    private final TextMeter meter = new TextMeter();
    private long length;
    private long objects;
    private boolean inString;
    private boolean afterBackslash;

    /** Of a Unicode escape: how many of its four digits are to come, and whether the first two were not both 0. */
    private int digitsLeft;

    private boolean escapeIsWide;

    private JsonScanner() {}

    static Footprint measure(Iterable<byte[]> pieces) {
        JsonScanner scanner = new JsonScanner();
        pieces.forEach(scanner::scan);
        scanner.meter.endText();
        return scanner.meter.footprint(scanner.length, scanner.objects);
    }

    private void scan(byte[] piece) {
        length += piece.length;
        for (byte next : piece) {
            if (inString) {
                scanInString(next);
            } else if (next == '"') {
                inString = true;
            } else if (next == ',' || next == ':' || next == '{' || next == '[') {
                objects++;
            }
        }
    }

    private void scanInString(byte next) {
        if (digitsLeft > 0) {
            escapeIsWide |= digitsLeft > 2 && next != '0';
            if (--digitsLeft == 0) {
                meter.addEscaped(escapeIsWide, false);
            }
        } else if (afterBackslash) {
            afterBackslash = false;
            if (next == 'u') {
                digitsLeft = 4;
                escapeIsWide = false;
            } else {
                meter.addEscaped(false, next == 'n');
            }
        } else if (next == '\\') {
            afterBackslash = true;
        } else if (next == '"') {
            inString = false;
            meter.endText();
        } else {
            meter.addByte(next);
        }
    }
}
