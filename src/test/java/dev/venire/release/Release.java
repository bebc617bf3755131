package dev.venire.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The fixtures that one release wrote. The README beside their folders describes them. */
record Release(Path folder) {
    /** The source of a parameterized test's arguments. */
    static final String ALL = "dev.venire.release.Release#all";

    static List<Release> all() throws IOException {
        try (Stream<Path> entries =
                Files.list(Path.of("src/test/resources/release").toAbsolutePath())) {
            return entries.filter(Files::isDirectory).sorted().map(Release::new).toList();
        }
    }

    Path file(String name) {
        return folder.resolve(name);
    }

    /** An empty list would let any test of it pass, so it is refused. */
    List<String> lines(String name) throws IOException {
        List<String> lines = Files.readAllLines(file(name));
        assertThat(lines).as(name).isNotEmpty();
        return lines;
    }

    /** Commands write beside what they read, so they are given a copy. */
    void copyTo(Path target) throws IOException {
        try (Stream<Path> entries = Files.walk(folder)) {
            for (Path file : entries.filter(Files::isRegularFile).toList()) {
                Path copy = target.resolve(folder.relativize(file));
                Files.createDirectories(copy.getParent());
                Files.copy(file, copy);
            }
        }
    }

    @Override
    public String toString() {
        return folder.getFileName().toString();
    }
}
