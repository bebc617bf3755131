package dev.venire.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/** Runs the real git in a folder, ignoring the machine's and the user's git configuration. */
public record Git(Path folder) {
    public String run(String... arguments) throws IOException {
        ProcessBuilder command = new ProcessBuilder(Stream.concat(
                        Stream.of("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"),
                        Stream.of(arguments))
                .toList());
        command.environment().keySet().removeIf(name -> name.startsWith("GIT_"));
        command.environment().putAll(Map.of("GIT_CONFIG_GLOBAL", "/dev/null", "GIT_CONFIG_NOSYSTEM", "1"));
        Process git = command.directory(folder.toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String output = new String(git.getInputStream().readAllBytes(), UTF_8);
        assertThat(git.onExit().join().exitValue()).isZero();
        return output;
    }
}
