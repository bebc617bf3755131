package dev.venire.rubric.conduct;

import dev.venire.rubric.evidence.Diff;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** Tells whether a change leaves a file's code as it was. In doubt it says no, since a yes can cost an agent its score. */
final class CodeEquivalence {
    /** Lines may be joined and spaced freely. */
    private static final Set<String> FREE_FORM = Set.of("java", "c", "h", "cc", "cpp", "hpp", "cs", "rs", "proto");

    /** These have the same comments, but a line break ends a statement, or a space may be part of markup. */
    private static final Set<String> BY_LINE = Set.of("kt", "scala", "js", "jsx", "ts", "tsx", "go", "swift", "php");

    private static final Set<String> HASHES = Set.of("py", "rb", "sh", "yaml", "yml", "toml", "r", "pl");

    /** Comments that compilers, shells and checkers act on. */
    private static final Pattern DIRECTIVE = Pattern.compile(
            "#!|//go:|// \\+build|/// <reference|(?i:(?:#|//|/\\*) ?(?:type:|noqa|pylint|pyright|mypy|ruff|fmt:|pragma|shellcheck|rubocop|eslint|@ts-|nolint|-\\*-))");

    private final boolean freeForm;
    private final boolean slashes;
    private final boolean hashes;
    private final StringBuilder code = new StringBuilder();
    private boolean inComment;

    /** What closes the string that is open, or nothing. */
    private String quote = "";

    private CodeEquivalence(String extension) {
        this.freeForm = FREE_FORM.contains(extension);
        this.slashes = freeForm || BY_LINE.contains(extension);
        this.hashes = HASHES.contains(extension);
    }

    static boolean isUnchanged(Diff.File file) {
        String extension =
                file.path().substring(file.path().lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
        return file.hunks().stream()
                .allMatch(hunk -> new CodeEquivalence(extension)
                        .of(hunk, '+')
                        .equals(new CodeEquivalence(extension).of(hunk, '-')));
    }

    /** One side of a hunk. */
    private String of(List<Diff.Line> hunk, char otherSide) {
        List<String> lines = hunk.stream()
                .filter(line -> line.mark() != otherSide)
                .map(Diff.Line::text)
                .toList();
        inComment = slashes && beginsInComment(lines);
        for (String line : lines) {
            boolean inString = !quote.isEmpty();
            String kept = withoutComments(line);
            if (inString) {
                code.append('\n').append(kept);
            } else if (!kept.isBlank()) {
                code.append(freeForm ? spaceIfNeeded(code, kept.charAt(0)) : "\n")
                        .append(slashes ? kept.strip() : kept.stripTrailing());
            }
        }
        return code.toString();
    }

    /** A line that starts with a star may as well go on with a product, so the comment has to be seen to end. */
    private static boolean beginsInComment(List<String> lines) {
        return lines.stream()
                .map(String::strip)
                .takeWhile(line -> line.startsWith("*"))
                .anyMatch(line -> line.equals("*/"));
    }

    private String withoutComments(String line) {
        StringBuilder kept = new StringBuilder();
        int at = 0;
        while (at < line.length()) {
            at += inComment
                    ? skipComment(line, at)
                    : quote.isEmpty() ? keepCode(line, at, kept) : keepString(line, at, kept);
        }
        quote = quote.equals("'") || quote.equals("\"") ? "" : quote;
        return kept.toString();
    }

    /** This and the next two return how many characters they took. */
    private int skipComment(String line, int at) {
        inComment = !line.startsWith("*/", at);
        return inComment ? 1 : 2;
    }

    private int keepString(String line, int at, StringBuilder kept) {
        boolean closes = line.startsWith(quote, at);
        int length = closes ? quote.length() : line.charAt(at) == '\\' && at + 1 < line.length() ? 2 : 1;
        kept.append(line, at, at + length);
        quote = closes ? "" : quote;
        return length;
    }

    private int keepCode(String line, int at, StringBuilder kept) {
        char c = line.charAt(at);
        boolean opensBlock = slashes && line.startsWith("/*", at);
        if ((at == 0 || Character.isWhitespace(line.charAt(at - 1)))
                && (opensBlock || (slashes ? line.startsWith("//", at) : hashes && c == '#'))) {
            boolean acts = DIRECTIVE.matcher(line).region(at, line.length()).lookingAt();
            kept.append(acts ? line.substring(at) : "");
            inComment = opensBlock && !acts;
            return inComment ? 2 : line.length() - at;
        } else if (c == '"' || c == '\'' || c == '`') {
            quote = String.valueOf(c)
                    .repeat(c != '`' && line.startsWith(String.valueOf(c).repeat(3), at) ? 3 : 1);
            kept.append(quote);
            return quote.length();
        }
        kept.append(
                freeForm && Character.isWhitespace(c)
                        ? spaceIfNeeded(kept, at + 1 < line.length() ? line.charAt(at + 1) : ' ')
                        : c);
        return 1;
    }

    /** A space, if two tokens would become one without it. */
    private static String spaceIfNeeded(CharSequence text, char next) {
        char last = text.isEmpty() ? ' ' : text.charAt(text.length() - 1);
        boolean wouldJoin = Character.isJavaIdentifierPart(last)
                ? Character.isJavaIdentifierPart(next)
                : last == next && "+-&|".indexOf(last) >= 0;
        return wouldJoin ? " " : "";
    }
}
