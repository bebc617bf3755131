package dev.venire.app.cli.serve;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.venire.app.cli.common.CommandRuntime;
import dev.venire.app.cli.grade.GradeCommand;
import dev.venire.app.engine.Setup;
import dev.venire.app.server.Server;
import dev.venire.config.ConfigurationFile;
import io.quarkus.runtime.Quarkus;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/**
 * A hidden warm-up command. It grades one file and serves one request, so that the launcher can put the classes that
 * they load into a class data sharing (CDS) archive, which makes later starts faster.
 */
@Command(name = "rehearse", hidden = true)
public final class RehearseCommand implements Callable<Integer> {
    private static final String CONFIGURATION = """
            providers: {simulated: {api: simulated}}
            judges: {judge: {provider: simulated, model: judge, price: {input: 1, output: 1}}}
            juries: {first: [judge, judge, judge], second: [judge]}
            policies: {default: {jury: first, escalate-to: second}}
            """;
    private static final String REQUEST = """
            {"contract": {"criteria": [{"id": "a", "requirement": "Says 4."}, {"id": "b", "exact_match": {"reference": "4"}}]}, \
            "submission": {"text": "Answer: 4"}}
            """;

    @Override
    public Integer call() throws IOException {
        Path folder = Files.createTempDirectory("venire");
        Setup setup;
        try {
            Path configuration = Files.writeString(folder.resolve("venire.yaml"), CONFIGURATION);
            Path requests = Files.writeString(folder.resolve("requests.jsonl"), REQUEST);
            new CommandLine(new GradeCommand())
                    .execute(requests.toString(), "--config", configuration.toString(), "--out", folder.toString());
            setup = Setup.of(ConfigurationFile.load(configuration, Map.of()), Map.of());
        } finally {
            MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
        }
        Server.serve(setup, Map.of(), "127.0.0.1", 0, true, RehearseCommand::gradeAndExit);
        return 0;
    }

    private static void gradeAndExit(String url) {
        CommandRuntime.vertx()
                .createHttpClient()
                .request(new RequestOptions().setMethod(HttpMethod.POST).setAbsoluteURI(url + "/v1/grade"))
                .compose(request -> request.send(REQUEST))
                .onComplete(response -> Quarkus.asyncExit());
    }
}
