package dev.venire.rubric.math.syntax;

import dev.venire.support.input.InvalidInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** The tokens that the parsers consume. It also counts their recursion, so that no text can overflow the stack. */
final class TokenStream {
    private static final int MAX_DEPTH = 40;

    private final List<Token> tokens;
    private int at;
    private int depth;

    TokenStream(List<Token> tokens) {
        this.tokens = new ArrayList<>(tokens);
    }

    Token peek() {
        return peek(0);
    }

    /** A negative offset looks at the tokens that were consumed. */
    Token peek(int offset) {
        return at + offset >= 0 && at + offset < tokens.size() ? tokens.get(at + offset) : Token.END;
    }

    Token next() {
        Token token = peek();
        at++;
        return token;
    }

    boolean accept(String sign) {
        boolean found = peek().is(sign);
        at += found ? 1 : 0;
        return found;
    }

    void expect(String sign) {
        if (!accept(sign)) {
            throw unexpected(0);
        }
    }

    /** Makes the first digit of the next number a token of its own, as LaTeX does in {@code \frac12}. */
    void splitFirstDigit() {
        Token number = peek();
        if (number.isInteger() && number.text().length() > 1) {
            tokens.set(at, new Token(Token.Kind.NUMBER, number.text().substring(1), false, false));
            tokens.add(at, new Token(Token.Kind.NUMBER, number.text().substring(0, 1), number.spaced(), false));
        }
    }

    <T> T nested(Supplier<T> parser) {
        if (++depth > MAX_DEPTH) {
            throw new UnreadableException("it is nested more than " + MAX_DEPTH + " levels deep");
        }
        T parsed = parser.get();
        depth--;
        return parsed;
    }

    UnreadableException unexpected(int offset) {
        return new UnreadableException(
                peek(offset).kind() == Token.Kind.END
                        ? "it ends too soon"
                        : InvalidInputException.quote(peek(offset).text()) + " is not expected where it stands");
    }
}
