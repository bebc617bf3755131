package dev.venire.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import dev.venire.support.input.InvalidInputException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** What all fuzz targets have in common. */
public final class Inputs {
    private static final int LARGE = Integer.getInteger("large", 100_000);

    private Inputs() {}

    /** What stands between the first two bytes of value 1 is repeated to 100 KB, so that a slow parser shows. */
    public static byte[] inflated(byte[] input) {
        List<String> parts = Splitter.on('\1').limit(3).splitToList(new String(input, StandardCharsets.ISO_8859_1));
        return parts.size() < 3 || parts.get(1).isEmpty()
                ? input
                : (parts.get(0) + parts.get(1).repeat(1 + LARGE / parts.get(1).length()) + parts.get(2))
                        .getBytes(StandardCharsets.ISO_8859_1);
    }

    public static String text(byte[] input) {
        return new String(inflated(input), UTF_8);
    }

    /** Bad input may be refused, with a short message. Anything else that is thrown is a fault. */
    public static void mayBeRefused(Runnable parser) {
        try {
            parser.run();
        } catch (InvalidInputException refusal) {
            assertThat(refusal.getMessage()).hasSizeBetween(1, 20_000);
        }
    }
}
