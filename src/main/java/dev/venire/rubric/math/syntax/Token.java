package dev.venire.rubric.math.syntax;

import com.google.common.base.CharMatcher;
import java.util.Set;

/**
 * A token, with each of the ways to write a thing reduced to one.
 *
 * @param spaced whether white space comes before it
 * @param inText whether it is inside a command such as {@code \text}
 */
record Token(Kind kind, String text, boolean spaced, boolean inText) {
    static final Token END = new Token(Kind.END, "the end", true, false);

    enum Kind {
        NUMBER,
        /** A variable, with any subscript. */
        LETTER,
        WORD,
        /** An operator, a bracket, a constant or the name of a function. */
        SIGN,
        END
    }

    boolean is(String sign) {
        return kind == Kind.SIGN && text.equals(sign);
    }

    boolean isAny(Set<String> signs) {
        return kind == Kind.SIGN && signs.contains(text);
    }

    boolean isInteger() {
        return kind == Kind.NUMBER && CharMatcher.inRange('0', '9').matchesAllOf(text);
    }
}
