package dev.venire.app.cli;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.venire.app.cli.common.Diagnostics;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graalvm.nativeimage.ProcessProperties;

/**
 * What {@code JAVA_OPTS} means to the native binary. The jar's launcher passes that variable to the JVM. The binary has
 * no launcher, so it reads the variable itself, and a deployment can change builds without changing its settings.
 *
 * @param supported the system properties and heap sizes, as GraalVM's runtime spells them
 * @param ignored the options that only a JVM understands
 */
record NativeJavaOptions(List<String> supported, List<String> ignored) {
    private static final String VARIABLE = "JAVA_OPTS";
    private static final Pattern SAME_AS_ON_THE_JVM = Pattern.compile("-D[^=].*|-X(mx|ms|mn|ss).*");
    private static final Pattern RAM_PERCENTAGE = Pattern.compile("-XX:MaxRAMPercentage=([1-9]\\d?|100)(\\.\\d*)?");

    /**
     * The heap's size is fixed before {@code main} runs, so the binary replaces its own process with one that has the
     * options on its command line. The process id stays the same. This returns only if there is nothing to apply.
     */
    static void apply(String[] arguments) {
        Map<String, String> environment = new HashMap<>(System.getenv());
        NativeJavaOptions options = parse(environment.getOrDefault(VARIABLE, ""));
        if (!options.ignored().isEmpty()) {
            Diagnostics.warn(VARIABLE + ": the native binary ignores " + String.join(" ", options.ignored()));
        }
        if (!options.supported().isEmpty()) {
            environment.remove(VARIABLE);
            List<String> command = new ArrayList<>(List.of(ProcessProperties.getArgumentVectorProgramName()));
            command.addAll(options.supported());
            // The runtime has taken its own options out of the arguments. They come later, so that they win.
            command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
            command.addAll(List.of(arguments));
            ProcessProperties.exec(
                    Path.of(ProcessProperties.getExecutableName()), command.toArray(String[]::new), environment);
        }
    }

    static NativeJavaOptions parse(String text) {
        List<String> supported = new ArrayList<>();
        List<String> ignored = new ArrayList<>();
        for (String option :
                Splitter.on(CharMatcher.whitespace()).omitEmptyStrings().split(text)) {
            Matcher percentage = RAM_PERCENTAGE.matcher(option);
            if (percentage.matches()) {
                supported.add("-XX:MaximumHeapSizePercent=" + percentage.group(1));
            } else {
                (SAME_AS_ON_THE_JVM.matcher(option).matches() ? supported : ignored).add(option);
            }
        }
        return new NativeJavaOptions(supported, ignored);
    }
}
