package dev.venire.support.json;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import java.io.IOException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Rewrites Jackson's exceptions as messages for users, without the names of Jackson's classes and features. */
public final class JsonErrors {
    private static final Pattern JACKSON_DETAILS = Pattern.compile(
            "(?s)(\\s*\\((for|start marker|not recognized as one since) .*|: enable `.*|\\s*\\(.*?`.*)");

    private JsonErrors() {}

    public static InvalidInputException describe(IOException failure) {
        if (!(failure instanceof JsonProcessingException json)) {
            return new InvalidInputException("", "malformed JSON: the text is not UTF-8");
        }
        String cause = json.getOriginalMessage();
        if (json instanceof StreamConstraintsException && cause.contains("nesting depth")) {
            return Limits.exceeded("", "JSON is nested deeper than the limit of " + Limits.MAX_NESTING + " levels");
        }
        if (json instanceof StreamConstraintsException && cause.startsWith("Token count")) {
            return Limits.exceeded(
                    "", "JSON has more than the limit of " + Limits.MAX_JSON_TOKENS + " keys, values and brackets");
        }
        if (json instanceof StreamConstraintsException) {
            String part = cause.startsWith("Number") ? "a number" : cause.startsWith("Name") ? "a key" : "a text";
            return Limits.exceeded("", "JSON has " + part + " that is longer than the limit");
        }
        if (json instanceof JsonEOFException || cause.startsWith("Unexpected end-of-input")) {
            cause = "it ends too early";
        }
        return new InvalidInputException(
                "",
                "malformed JSON" + position(json.getLocation()) + ": "
                        + Excerpt.oneLine(JACKSON_DETAILS.matcher(cause).replaceFirst(""), 200));
    }

    private static String position(@Nullable JsonLocation at) {
        if (at == null) {
            return "";
        }
        return " at " + (at.getLineNr() > 1 ? "line " + at.getLineNr() + ", " : "") + "column " + at.getColumnNr();
    }
}
