package dev.venire.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Grade;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;

/** Runs commands in an empty folder, against a fake provider. */
public abstract class CommandTestBase {
    protected static final String QUICKSTART =
            Path.of("examples/quickstart").toAbsolutePath().toString();

    @TempDir
    protected Path folder;

    @AutoClose
    protected final FakeProvider provider = new FakeProvider();

    protected VenireProcess.Result venire(String... arguments) throws Exception {
        return VenireProcess.run(folder, arguments);
    }

    /** Runs a command on a file as an {@link InProcessCommand}, with the folder's configuration and results folder. */
    protected VenireProcess.Result venireInProcess(String command, String input) throws Exception {
        return InProcessCommand.run(
                folder,
                command,
                folder.resolve(input),
                "--config",
                folder.resolve("venire.yaml"),
                "--out",
                folder.resolve("venire-out"));
    }

    protected Path write(String name, String text) {
        return Fixtures.write(folder.resolve(name), text);
    }

    protected List<Grade> grades() throws IOException {
        return Files.readAllLines(folder.resolve("venire-out/grades.jsonl")).stream()
                .map(line -> ProtoJson.read(line.getBytes(UTF_8), Grade.getDefaultInstance())
                        .orThrow())
                .toList();
    }
}
