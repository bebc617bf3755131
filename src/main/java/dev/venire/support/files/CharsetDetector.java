package dev.venire.support.files;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.venire.support.input.InvalidInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Detects a file's charset. UTF-16 and UTF-32 show in its first four bytes. Otherwise the whole file is scanned: it is
 * UTF-8 if it is valid as such, and Windows-1252 if it looks like Western text. Any other file is rejected, because a
 * wrong guess would change what is graded. Another code page that has only scattered non-ASCII letters, such as
 * Windows-1250, is mistaken for Windows-1252.
 *
 * <p>The usual libraries fail {@code TextFileTest}. In {@code doesNotGuessAtOtherCodePages}, juniversalchardet 2.5.2
 * takes Shift_JIS for Western text, and ICU4J 79.1 takes both Shift_JIS and Windows-1251 for it. ICU4J also fails
 * {@code decodesWhatEditorsSave}, where it takes Windows-1252 for Windows-1250.
 */
final class CharsetDetector {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
    /** Western text has isolated accents, while Cyrillic, Greek and Asian text has long runs of non-ASCII bytes. */
    private static final int MAX_WESTERN_RUN = 3;

    /** Timestamps are coarse, so a file that was written more recently than this could change and keep its version. */
    private static final Duration MIN_AGE_TO_CACHE = Duration.ofMillis(50);

    private record Detection(FileVersion version, Charset charset) {}

    /** One file is opened several times in a row, to tell its format and then to read it, but is scanned only once. */
    private static volatile @Nullable Detection last;

    private long line = 1;
    private long firstInvalidLine;
    private boolean hasUtf8Sequence;
    private int longestRun;
    private int nonAsciiRun;
    private int expectedContinuations;

    private CharsetDetector() {}

    static Charset detect(Path file) throws IOException {
        FileVersion version = FileVersion.of(file).orElse(null);
        Detection cached = last;
        if (cached != null && cached.version().equals(version)) {
            return cached.charset();
        }
        boolean cacheable =
                version != null && version.modified().plus(MIN_AGE_TO_CACHE).isBefore(Instant.now());
        Charset charset = detectFromContent(file);
        if (cacheable) {
            last = new Detection(requireNonNull(version), charset);
        }
        return charset;
    }

    private static Charset detectFromContent(Path file) throws IOException {
        String start;
        try (InputStream in = Files.newInputStream(file)) {
            start = HexFormat.of().formatHex(in.readNBytes(4));
        }
        if (start.equals("fffe0000") || start.equals("0000feff")) {
            return Charset.forName("UTF-32");
        }
        if (start.startsWith("fffe") || start.matches("..00..00")) {
            return UTF_16LE;
        }
        if (start.startsWith("feff") || start.matches("00..00..")) {
            return UTF_16BE;
        }
        return utf8OrWindows1252(file, start.startsWith("efbbbf"));
    }

    private static Charset utf8OrWindows1252(Path file, boolean markedAsUtf8) throws IOException {
        CharsetDetector detector = new CharsetDetector();
        try (InputStream in = Files.newInputStream(file)) {
            byte[] block = new byte[1 << 16];
            for (int length = in.read(block); length > 0; length = in.read(block)) {
                for (int i = 0; i < length; i++) {
                    detector.scan(block[i] & 0xFF);
                }
            }
        }
        detector.scan('\n');
        if (detector.firstInvalidLine == 0) {
            return UTF_8;
        }
        if (markedAsUtf8 || detector.hasUtf8Sequence || detector.longestRun > MAX_WESTERN_RUN) {
            throw new InvalidInputException(
                    file + ":" + detector.firstInvalidLine,
                    "this line is not UTF-8, and the file does not look like Windows-1252; save it as UTF-8");
        }
        return WINDOWS_1252;
    }

    private void scan(int b) {
        nonAsciiRun = b < 0x80 ? 0 : nonAsciiRun + 1;
        longestRun = Math.max(longestRun, nonAsciiRun);
        boolean continuation = (b & 0xC0) == 0x80;
        if (continuation && expectedContinuations > 0) {
            hasUtf8Sequence |= --expectedContinuations == 0;
            return;
        }
        boolean lead = b >= 0xC2 && b <= 0xF4;
        if (firstInvalidLine == 0 && (expectedContinuations > 0 || (b >= 0x80 && !lead))) {
            firstInvalidLine = line;
        }
        expectedContinuations = lead ? Integer.numberOfLeadingZeros(~b << 24) - 1 : 0;
        if (b == '\n') {
            line++;
        }
    }
}
