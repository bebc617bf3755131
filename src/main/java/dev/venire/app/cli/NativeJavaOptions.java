package dev.venire.app.cli;

import dev.venire.app.cli.common.Diagnostics;
import dev.venire.support.input.InvalidInputException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graalvm.nativeimage.ProcessProperties;

/**
 * What the variables that configure a JVM mean to the native binary. It has neither a launcher nor a JVM to read them,
 * so it reads them itself, and a deployment can change builds without changing its settings.
 *
 * @param supported the system properties and heap sizes, as GraalVM's runtime spells them; a later one wins
 * @param warnings one for each variable that holds options that only a JVM understands
 */
record NativeJavaOptions(List<String> supported, List<String> warnings) {
    private static final String HEAP_PERCENT = "VENIRE_HEAP_PERCENT";
    private static final String JAVA_OPTS = "JAVA_OPTS";

    /** These are in the order in which a JVM gets them. */
    private static final List<String> OPTION_VARIABLES = List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", JAVA_OPTS);

    private static final String PERCENT = "([1-9]\\d?|100)";
    private static final String NATIVE_HEAP_PERCENT = "-XX:MaximumHeapSizePercent=";
    private static final Pattern SAME_AS_ON_THE_JVM = Pattern.compile("-D[^=].*|-X(mx|ms|mn|ss).*");
    private static final Pattern RAM_PERCENTAGE = Pattern.compile("-XX:MaxRAMPercentage=" + PERCENT + "(\\.\\d*)?");
    private static final Pattern QUOTED = Pattern.compile("([\"'])(.*?)\\1");
    private static final Pattern WORD = Pattern.compile("\\S+");
    private static final Pattern WORD_WITH_QUOTES = Pattern.compile("(?:" + QUOTED.pattern() + "|\\S)++");

    /**
     * The heap's size is fixed before {@code main} runs, so the binary replaces its own process with one that has the
     * options on its command line. The process id stays the same. This returns only if there is nothing to apply.
     */
    static void apply(String[] arguments) {
        Map<String, String> environment = new HashMap<>(System.getenv());
        NativeJavaOptions options = parse(environment);
        options.warnings().forEach(Diagnostics::warn);
        if (!options.supported().isEmpty()) {
            environment.remove(HEAP_PERCENT);
            OPTION_VARIABLES.forEach(environment::remove);
            List<String> command = new ArrayList<>(List.of(ProcessProperties.getArgumentVectorProgramName()));
            command.addAll(options.supported());
            // The runtime has taken its own options out of the arguments. They come later, so that they win.
            command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
            command.addAll(List.of(arguments));
            ProcessProperties.exec(
                    Path.of(ProcessProperties.getExecutableName()), command.toArray(String[]::new), environment);
        }
    }

    static NativeJavaOptions parse(Map<String, String> environment) {
        List<String> supported = new ArrayList<>(defaultHeap(environment.getOrDefault(HEAP_PERCENT, "")));
        List<String> warnings = new ArrayList<>();
        for (String variable : OPTION_VARIABLES) {
            List<String> ignored = new ArrayList<>();
            for (String option : split(variable, environment.getOrDefault(variable, ""))) {
                Matcher percentage = RAM_PERCENTAGE.matcher(option);
                if (percentage.matches()) {
                    supported.add(NATIVE_HEAP_PERCENT + percentage.group(1));
                } else {
                    (SAME_AS_ON_THE_JVM.matcher(option).matches() ? supported : ignored).add(option);
                }
            }
            if (!ignored.isEmpty()) {
                warnings.add(variable + ": the native binary ignores " + String.join(" ", ignored));
            }
        }
        return new NativeJavaOptions(supported, warnings);
    }

    private static List<String> defaultHeap(String percent) {
        if (percent.isEmpty()) {
            return List.of();
        }
        if (!percent.matches(PERCENT)) {
            throw new InvalidInputException(HEAP_PERCENT, "must be a whole number from 1 to 100, not " + percent);
        }
        return List.of(NATIVE_HEAP_PERCENT + percent);
    }

    /** A JVM honours quotes in its own variables. The launcher splits {@code JAVA_OPTS} at every space. */
    private static List<String> split(String variable, String text) {
        if (variable.equals(JAVA_OPTS)) {
            return WORD.matcher(text).results().map(MatchResult::group).toList();
        }
        return WORD_WITH_QUOTES
                .matcher(text)
                .results()
                .map(word -> QUOTED.matcher(word.group()).replaceAll("$2"))
                .toList();
    }
}
