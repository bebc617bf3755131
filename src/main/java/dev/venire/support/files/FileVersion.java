package dev.venire.support.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A file's identity, size and modification time. Comparing two tells whether it has changed, without reading it. */
public record FileVersion(Path path, @Nullable Object fileKey, long size, Instant modified) {
    /** Returns nothing for a file whose attributes cannot be read, such as one that was deleted. */
    public static Optional<FileVersion> of(Path path) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
            return Optional.of(new FileVersion(
                    path,
                    attributes.fileKey(),
                    attributes.size(),
                    attributes.lastModifiedTime().toInstant()));
        } catch (IOException e) {
            return Optional.empty();
        }
    }
}
