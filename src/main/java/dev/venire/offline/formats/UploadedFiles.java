package dev.venire.offline.formats;

import com.google.common.base.Splitter;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.venire.offline.dataset.ContractLinter;
import dev.venire.offline.dataset.Dataset;
import dev.venire.offline.rows.DocumentReader;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import dev.venire.v1.Contract;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.ImportContractsRequest;
import dev.venire.v1.ImportContractsResponse;
import dev.venire.v1.ImportedFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Imports the files of an upload request. They are written to a temporary folder first, so that they are read exactly
 * as local files are.
 */
public final class UploadedFiles {
    private static final int MAX_FILES = 1_000;
    private static final Pattern PATH_SEGMENT = Pattern.compile("[^\\p{Cntrl}\\\\:.][^\\p{Cntrl}\\\\:]{0,99}");

    private UploadedFiles() {}

    /** Blocks on file I/O, so it must not run on an event loop. */
    public static ImportContractsResponse read(ImportContractsRequest request) {
        if (request.getFilesCount() == 0) {
            throw new InvalidInputException("files", "needs at least one file");
        }
        Limits.checkCount("files", request.getFilesCount(), MAX_FILES);
        try {
            Path folder = Files.createTempDirectory("venire-import");
            try {
                return read(
                        folder,
                        Fields.readEach("files", request.getFilesList(), file -> save(folder, file))
                                .get(0));
            } catch (InvalidInputException e) {
                throw new InvalidInputException(
                        withoutTempFolder(e.location(), folder), withoutTempFolder(e.problem(), folder));
            } finally {
                MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static ImportContractsResponse read(Path folder, Path first) {
        boolean isBundle = BundleReader.isBundleFolder(folder);
        Dataset dataset = Importer.DEFAULT.read(isBundle ? folder : first);
        List<String> warnings = new ArrayList<>(ContractLinter.lint(dataset));
        ImportContractsResponse.Builder response =
                ImportContractsResponse.newBuilder().setFormat(dataset.format());
        dataset.contractsByName(isBundle ? "bundle" : DocumentReader.baseName(first))
                .forEach((name, contract) ->
                        response.addContractsBuilder().setName(name).setContract(contract));
        if (dataset.embeddedRequests() != null) {
            long size = 0;
            try (Stream<Row<GradeRequest>> rows = dataset.embeddedRequests().get()) {
                for (Row<GradeRequest> row : rows.toList()) {
                    size += row.value().getSerializedSize();
                    if (row.problem() != null) {
                        warnings.add(row.locate(row.problem()).getMessage() + "; this row is left out");
                    } else {
                        response.addRequests(row.value());
                    }
                }
            }
            checkResponseSize(size);
        }
        checkResponseSize(dataset.contracts().values().stream()
                .mapToLong(Contract::getSerializedSize)
                .sum());
        return response.addAllWarnings(warnings.stream()
                        .map(warning -> withoutTempFolder(warning, folder))
                        .toList())
                .build();
    }

    /**
     * Limits the size of the response. It can be far larger than the upload, because each contract and request gets its
     * own copy of what the files share.
     */
    private static void checkResponseSize(long bytes) {
        if (bytes > 2L * Limits.MAX_MESSAGE_BYTES) {
            throw new InvalidInputException(
                    "files", "would come to more than 32 MiB once imported; use the contracts folder, or venire grade");
        }
    }

    private static Path save(Path folder, ImportedFile file) {
        String name = file.getName().isEmpty() ? "contract" : file.getName();
        if (name.length() > 400 || !Splitter.on('/').splitToStream(name).allMatch(PATH_SEGMENT.asMatchPredicate())) {
            throw new InvalidInputException("name", "must be a relative path with no part that starts with a dot");
        }
        try {
            Files.createDirectories(folder.resolve(name).getParent());
            return Files.write(
                    folder.resolve(name),
                    (file.hasData() ? file.getData() : file.getTextBytes()).toByteArray(),
                    StandardOpenOption.CREATE_NEW);
        } catch (IOException | InvalidPathException e) {
            throw new InvalidInputException("name", "conflicts with another file's name, or is not a usable file name");
        }
    }

    /** Removes the path of the temporary folder from a message. */
    private static String withoutTempFolder(String text, Path folder) {
        return text.replace(folder + "/", "").replace(folder.toString(), "files");
    }
}
