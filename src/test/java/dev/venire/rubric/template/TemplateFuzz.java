package dev.venire.rubric.template;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.fuzz.Inputs;
import java.util.regex.Pattern;

/** Fuzzes the reading of raw text. Whatever markers surround it, each WORD must be in the thinking or the output. */
public final class TemplateFuzz {
    private static final Pattern WORD = Pattern.compile("WORD");

    private TemplateFuzz() {}

    public static void fuzzerTestOneInput(byte[] input) {
        check(Inputs.text(input));
    }

    static void check(String text) {
        for (TemplateReader reader : TemplateReader.values()) {
            AssistantText read = reader.after(text).read(text);
            assertThat(words(read.thinking()) + words(read.output()))
                    .as("%s", text)
                    .isGreaterThanOrEqualTo(words(text));
            assertThat(words(read.reply())).as("%s", text).isLessThanOrEqualTo(words(read.output()));
        }
    }

    private static long words(String text) {
        return WORD.matcher(text).results().count();
    }
}
