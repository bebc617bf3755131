package dev.venire.rubric.checks;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import dev.venire.v1.ValidJson;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code valid_json} check: it is met if the output is exactly one value in strict JSON. */
record ValidJsonCheck(ValidJson settings) implements Check {
    private static final JsonFactory STRICT = new JsonFactory();
    private static final Pattern FENCED = Pattern.compile("(?s)```\\w*+\\s(.*)```");

    @Override
    public Finding apply(CheckedText text) {
        try (JsonParser json = STRICT.createParser(jsonIn(text, settings.getAllowFence()))) {
            return new Finding(json.nextToken() != null && json.skipChildren().nextToken() == null, null);
        } catch (IOException malformed) {
            return new Finding(false, null);
        }
    }

    /** The part of the output that must be JSON: all of it, or all but the code fence around it. */
    static String jsonIn(CheckedText text, boolean allowFence) {
        String output = text.output().strip();
        Matcher fenced = FENCED.matcher(output);
        return allowFence && fenced.matches() ? fenced.group(1) : output;
    }
}
