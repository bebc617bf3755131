package dev.venire.rubric.evidence;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Splits a shell script into its commands, with regard to quotes and here-documents. It never runs or expands anything. */
final class ShellParser {
    private static final Pattern HERE_DOCUMENT = Pattern.compile("<<-? ?['\"]?(\\w{1,40})");

    /**
     * One command.
     *
     * @param words without their quotes. A redirection is the word {@code >}, and then its target.
     * @param masked whether the script can exit with 0 when this fails
     */
    record Command(List<String> words, boolean masked) {}

    private final String script;
    private final List<List<String>> commands = new ArrayList<>();
    private final List<String> words = new ArrayList<>();
    private final StringBuilder word = new StringBuilder();
    private int masked;
    private int maskedIfMoreFollows;
    private @Nullable String awaitedLine;

    private ShellParser(String script) {
        this.script = script;
    }

    static List<Command> commandsOf(String script) {
        ShellParser shell = new ShellParser(script + "\n");
        int at = 0;
        while (at < shell.script.length()) {
            at = shell.readAt(at);
        }
        return IntStream.range(0, shell.commands.size())
                .mapToObj(i -> new Command(shell.commands.get(i), i < shell.masked))
                .toList();
    }

    /** Returns where to go on. */
    private int readAt(int at) {
        char c = script.charAt(at);
        switch (c) {
            case '\'', '"' -> {
                int end = script.indexOf(c, at + 1);
                word.append(script, at + 1, end < 0 ? script.length() - 1 : end);
                return end < 0 ? script.length() - 1 : end + 1;
            }
            case '\\' -> {
                word.append(script.charAt(at + 1) == '\n' ? "" : script.charAt(at + 1));
                return at + 2;
            }
            case '<' -> {
                Matcher document = HERE_DOCUMENT.matcher(script).region(at, script.length());
                awaitedLine = document.lookingAt() ? document.group(1) : awaitedLine;
            }
            case '>' -> {
                endWord();
                words.add(">");
                return at + (script.startsWith(">>", at) || script.startsWith(">&", at) ? 2 : 1);
            }
            case '&', '|', ';', '\n' -> {
                return endCommand(at);
            }
            case ' ', '\t', '\r', '(', ')' -> endWord();
            default -> word.append(c);
        }
        return at + 1;
    }

    private int endCommand(int at) {
        endWord();
        if (!words.isEmpty()) {
            masked = maskedIfMoreFollows;
            commands.add(List.copyOf(words));
            words.clear();
        }
        if (script.startsWith("&&", at)) {
            return at + 2;
        }
        maskedIfMoreFollows = commands.size();
        if (script.charAt(at) != '\n' || awaitedLine == null) {
            return at + 1;
        }
        int end = script.indexOf("\n" + awaitedLine + "\n", at);
        int next = end < 0 ? script.length() : end + awaitedLine.length() + 2;
        awaitedLine = null;
        return next;
    }

    private void endWord() {
        if (!word.isEmpty()) {
            words.add(word.toString());
            word.setLength(0);
        }
    }
}
