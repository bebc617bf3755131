package dev.venire.support.input;

import static java.util.stream.Collectors.joining;

import java.util.Collection;

/** Builds the error message for a name that is not one of the known names. */
public final class UnknownNames {
    private static final int MAX_LISTED = 20;

    private UnknownNames() {}

    /** For example: {@code unknown policy 'fast' (known: default, strict)}. */
    public static String message(String what, String name, Collection<String> known) {
        String listed = known.stream()
                .sorted()
                .limit(MAX_LISTED)
                .map(each -> Excerpt.oneLine(each, 60))
                .collect(joining(", ", "known: ", known.size() > MAX_LISTED ? ", …" : ""));
        return "unknown %s %s (%s)"
                .formatted(what, InvalidInputException.quote(name), known.isEmpty() ? "there are none" : listed);
    }
}
