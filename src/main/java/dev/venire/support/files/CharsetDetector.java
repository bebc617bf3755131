package dev.venire.support.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.venire.support.input.InvalidInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Tells UTF-8 from Windows-1252, which no mark announces. A file that fits neither is refused, because a wrong guess
 * would change what is graded.
 */
final class CharsetDetector {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
    /** Western text has its accents here and there. Cyrillic, Greek and Asian code pages give long runs of high bytes. */
    private static final int MAX_WESTERN_RUN = 3;

    private long line = 1;
    private long firstInvalidLine;
    private boolean hasUtf8Sequence;
    private int longestRun;
    private int run;
    private int continuationsDue;

    private CharsetDetector() {}

    static Charset charsetOf(Path file, boolean markedAsUtf8) throws IOException {
        CharsetDetector text = new CharsetDetector();
        try (InputStream in = Files.newInputStream(file)) {
            byte[] block = new byte[1 << 16];
            for (int length = in.read(block); length > 0; length = in.read(block)) {
                for (int i = 0; i < length; i++) {
                    text.see(block[i] & 0xFF);
                }
            }
        }
        text.see('\n');
        if (text.firstInvalidLine == 0) {
            return UTF_8;
        }
        if (markedAsUtf8 || text.hasUtf8Sequence || text.longestRun > MAX_WESTERN_RUN) {
            throw new InvalidInputException(
                    file + ":" + text.firstInvalidLine,
                    "this line is not UTF-8, and the file does not look like Windows-1252; save it as UTF-8");
        }
        return WINDOWS_1252;
    }

    private void see(int b) {
        run = b < 0x80 ? 0 : run + 1;
        longestRun = Math.max(longestRun, run);
        boolean continuation = (b & 0xC0) == 0x80;
        if (continuation && continuationsDue > 0) {
            hasUtf8Sequence |= --continuationsDue == 0;
            return;
        }
        boolean lead = b >= 0xC2 && b <= 0xF4;
        if (firstInvalidLine == 0 && (continuationsDue > 0 || (b >= 0x80 && !lead))) {
            firstInvalidLine = line;
        }
        continuationsDue = lead ? Integer.numberOfLeadingZeros(~b << 24) - 1 : 0;
        if (b == '\n') {
            line++;
        }
    }
}
