package dev.venire.offline.results;

import dev.venire.support.files.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Result files that are written under hidden temporary names and moved into place when all are complete. A run that
 * fails before {@link #commit} leaves an earlier run's files as they were.
 */
public final class StagedFiles implements AutoCloseable {
    private final Path folder;
    private final Map<Path, Path> targetsByStagedFile = new LinkedHashMap<>();

    public StagedFiles(Path folder) {
        this.folder = folder;
    }

    public Path folder() {
        return folder;
    }

    /**
     * Returns the temporary file to write in place of {@code name}, a path within the folder. The temporary name is
     * always the same, so the next run overwrites what a killed one left.
     */
    public Path stage(String name) {
        Path staged = folder.resolve("." + name.replace('/', '.') + ".tmp");
        targetsByStagedFile.put(staged, folder.resolve(name));
        return staged;
    }

    /** Moves the staged files, which must be closed, into place. */
    public void commit() {
        targetsByStagedFile.forEach((staged, target) -> {
            try {
                Files.createDirectories(target.toAbsolutePath().resolveSibling(""));
                Files.move(staged, target, StandardCopyOption.REPLACE_EXISTING);
            } catch (IOException e) {
                throw TextFile.describeError(folder, e);
            }
        });
        targetsByStagedFile.clear();
    }

    /** Deletes the files that were not committed. */
    @Override
    public void close() {
        try {
            for (Path staged : targetsByStagedFile.keySet()) {
                Files.deleteIfExists(staged);
            }
        } catch (IOException e) {
            throw TextFile.describeError(folder, e);
        }
    }
}
