package dev.venire.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import dev.venire.support.input.InvalidInputException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The input handling that all fuzz targets share. */
public final class Inputs {
    private static final int INFLATED_BYTES = Integer.getInteger("large", 100_000);

    private Inputs() {}

    /** Repeats the bytes between the first two bytes of value 1 to about 100 KB, which exposes a slow parser. */
    public static byte[] inflated(byte[] input) {
        List<String> parts = Splitter.on('\1').limit(3).splitToList(new String(input, StandardCharsets.ISO_8859_1));
        return parts.size() < 3 || parts.get(1).isEmpty()
                ? input
                : (parts.get(0)
                                + parts.get(1)
                                        .repeat(1
                                                + INFLATED_BYTES / parts.get(1).length())
                                + parts.get(2))
                        .getBytes(StandardCharsets.ISO_8859_1);
    }

    public static String text(byte[] input) {
        return new String(inflated(input), UTF_8);
    }

    /** Runs a parser, which may reject its input with a short message. Any other exception is a bug. */
    public static void mayBeRefused(Runnable parser) {
        try {
            parser.run();
        } catch (InvalidInputException error) {
            assertThat(error.getMessage()).hasSizeBetween(1, 20_000);
        }
    }
}
