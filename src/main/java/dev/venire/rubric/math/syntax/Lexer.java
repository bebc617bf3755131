package dev.venire.rubric.math.syntax;

import com.google.common.base.CharMatcher;
import dev.venire.support.input.InvalidInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits a formula into tokens, and drops its spacing, styles and math delimiters. */
final class Lexer {
    private static final int MAX_NUMBER_LENGTH = 1_000;

    /** LaTeX's separators group thousands anywhere. A plain comma does so only outside brackets. */
    private static final String THOUSANDS = "[1-9]\\d{0,2}(?:(?: ?\\{, ?}|,\\\\! ?|\\\\,| %s)\\d{3}(?!\\d)){1,40}+";

    private static final String DECIMALS =
            "(?:(?:\\.|\\{,})\\d*+\\\\(?:overline|bar)\\{\\d{1,50}}|(?:\\.|\\{,})\\d++)?+(?:[eE][-+]?\\d++(?!\\.\\d))?";
    private static final Pattern NUMBER =
            Pattern.compile("(?:(?<!\\d,)" + THOUSANDS.formatted("|,") + "(?!,\\d)|\\d++|(?=\\.\\d))" + DECIMALS);
    private static final Pattern NUMBER_IN_BRACKETS =
            Pattern.compile("(?:" + THOUSANDS.formatted("") + "|\\d++|(?=\\.\\d))" + DECIMALS);
    private static final Pattern GROUPING = Pattern.compile("(?: ?\\{, ?}|,\\\\! ?|\\\\,|[ ,])(?=\\d{3}(?!\\d))");
    private static final Pattern SUBSCRIPT =
            Pattern.compile(" ?_ ?(?:\\{(?:[^{}]|\\{[^{}]{0,30}}){1,30}}|\\\\[a-zA-Z]++|\\d++|\\w)|'{1,3}+(?![a-z])");
    private static final Pattern SUBSCRIPT_MARKUP = Pattern.compile("\\\\(?:text|mathrm)|[{}\\s]");
    private static final Pattern ENVIRONMENT =
            Pattern.compile("\\{(?:[pbB]?matrix|smallmatrix|array)}(?:\\{[lcr| ]{1,20}})?");
    private static final Pattern TIME_OF_DAY =
            Pattern.compile("(?i)([ap])\\. ?m\\b\\.?|(?<=\\d |\\{|\\{ )([AP])(?-i:M)\\b");

    private final String text;
    private final List<Token> tokens = new ArrayList<>();
    private int at;
    private boolean spaced;
    private int brackets;
    private int braces;

    /** The depth of braces at which the current text command began, or -1 outside one. */
    private int textDepth = -1;

    private Lexer(String text) {
        this.text = text;
    }

    static List<Token> tokens(String formula) {
        Lexer lexer = new Lexer(Typesetting.simplify(formula));
        while (lexer.at < lexer.text.length()) {
            lexer.next();
        }
        return lexer.tokens;
    }

    private void next() {
        char c = text.charAt(at);
        if (CharMatcher.whitespace().matches(c) || c == '$' || c == '~' || c == '"' || c == '`') {
            skip(1);
        } else if (isDigitAt(at) || (c == '.' && isDigitAt(at + 1))) {
            number();
        } else if (c == '\\') {
            command();
        } else if (Character.isLetter(c) && c != 'π' && c != 'ℝ') {
            letters();
        } else if (c == '}' && braces - 1 == textDepth) {
            braces--;
            textDepth = -1;
            skip(1);
        } else {
            punctuation();
        }
    }

    private void number() {
        Matcher number = matcher(brackets > 0 ? NUMBER_IN_BRACKETS : NUMBER);
        if (!number.lookingAt() || number.end() - at > MAX_NUMBER_LENGTH) {
            throw new UnreadableException("a number has more than " + MAX_NUMBER_LENGTH + " digits");
        }
        String digits = number.group();
        add(
                Token.Kind.NUMBER,
                digits.length() < 4
                        ? digits
                        : GROUPING.matcher(digits).replaceAll("").replace("{,}", "."),
                number.end());
    }

    private void punctuation() {
        for (int length = Math.min(3, text.length() - at); length > 0; length--) {
            Optional<String> sign = Notation.sign(text.substring(at, at + length));
            if (sign.isPresent()) {
                sign(sign.get(), at + length);
                return;
            }
        }
        throw unknown(Character.toString(text.codePointAt(at)));
    }

    private void sign(String sign, int end) {
        switch (sign) {
            case "(", "[", "\\{", "⟨", "begin" -> brackets++;
            case ")", "]", "\\}", "⟩", "end" -> brackets--;
            case "{" -> braces++;
            case "}" -> braces--;
            default -> {}
        }
        add(Token.Kind.SIGN, sign, end);
    }

    private void command() {
        int end = at + 1;
        while (end < text.length() && isAsciiLetter(text.charAt(end))) {
            end++;
        }
        end = Math.min(text.length(), Math.max(end, at + 2));
        String command = text.substring(at, end);
        String name = command.substring(1);
        Optional<String> sign = Notation.sign(command);
        if (sign.isPresent()) {
            sign(sign.get(), end);
        } else if (Notation.STYLES.contains(name) || (name.length() <= 1 && ",;:! ()[]\"\n".contains(name))) {
            skip(command.length() + (name.length() > 1 && text.startsWith(".", end) && !isDigitAt(end + 1) ? 1 : 0));
        } else if (name.startsWith("quad")) {
            skip("\\quad".length());
        } else if (Notation.TEXT_COMMANDS.contains(name)) {
            openText(end);
        } else if (name.equals("begin") || name.equals("end")) {
            environment(name, end);
        } else {
            letter(Notation.greekLetter(name).orElseThrow(() -> unknown(command)), end);
        }
    }

    private void openText(int commandEnd) {
        int brace = CharMatcher.isNot(' ').indexIn(text, commandEnd);
        boolean opens = textDepth < 0 && text.startsWith("{", brace);
        if (opens) {
            textDepth = braces++;
        }
        skip((opens ? brace + 1 : commandEnd) - at);
    }

    private void environment(String name, int commandEnd) {
        Matcher environment = ENVIRONMENT.matcher(text).region(commandEnd, text.length());
        if (!environment.lookingAt()) {
            throw new UnreadableException("the only environments that are read are matrices");
        }
        sign(name, environment.end());
    }

    private void letters() {
        Matcher time = matcher(TIME_OF_DAY);
        if ("aApP".indexOf(text.charAt(at)) >= 0 && time.lookingAt()) {
            add(Token.Kind.WORD, Character.toLowerCase(text.charAt(at)) + "m", time.end());
            return;
        }
        LetterRun run = LetterRun.at(text, at, tokens, spaced, textDepth >= 0);
        int end = at + run.letters().length();
        switch (run.meaning()) {
            case SIGN -> sign(Notation.sign(run.letters()).orElse("*"), end);
            // The full stop of an abbreviation goes with it.
            case WORD ->
                add(Token.Kind.WORD, run.letters(), text.startsWith(".", end) && !isDigitAt(end + 1) ? end + 1 : end);
            case VARIABLES -> {
                while (at < end) {
                    letter(text.substring(at, at + 1), at + 1);
                }
            }
        }
    }

    private void letter(String name, int end) {
        Matcher subscript = SUBSCRIPT.matcher(text).region(end, text.length());
        if (subscript.lookingAt()) {
            add(
                    Token.Kind.LETTER,
                    name + SUBSCRIPT_MARKUP.matcher(subscript.group()).replaceAll(""),
                    subscript.end());
        } else {
            add(Token.Kind.LETTER, name, end);
        }
    }

    private void add(Token.Kind kind, String token, int end) {
        tokens.add(new Token(kind, token, spaced, textDepth >= 0));
        spaced = false;
        at = end;
    }

    private void skip(int length) {
        at += length;
        spaced = true;
    }

    private Matcher matcher(Pattern pattern) {
        return pattern.matcher(text).useTransparentBounds(true).region(at, text.length());
    }

    private boolean isDigitAt(int index) {
        return index < text.length() && text.charAt(index) >= '0' && text.charAt(index) <= '9';
    }

    private static boolean isAsciiLetter(char c) {
        return c < 128 && Character.isLetter(c);
    }

    private static UnreadableException unknown(String notation) {
        return new UnreadableException(InvalidInputException.quote(notation) + " is not notation that is known");
    }
}
