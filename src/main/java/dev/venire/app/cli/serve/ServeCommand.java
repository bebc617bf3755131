package dev.venire.app.cli.serve;

import dev.venire.app.cli.common.ConfigOption;
import dev.venire.app.server.Server;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code venire serve}: runs the grading server. */
@Command(name = "serve", description = "Serves gRPC and REST on one port.")
public final class ServeCommand implements Runnable {
    @Mixin
    private ConfigOption config = new ConfigOption();

    @Option(names = "--host", paramLabel = "HOST", description = "The address to listen on. Default: ${DEFAULT-VALUE}.")
    private String host = "127.0.0.1";

    @Option(
            names = "--port",
            paramLabel = "PORT",
            description = "The port; 0 takes a free one. Default: ${DEFAULT-VALUE}.")
    private int port = 8080;

    @Override
    public void run() {
        Server.serve(
                config.setup(null),
                System.getenv(),
                host,
                port,
                url -> System.out.println("Venire serves gRPC and REST on " + url));
    }
}
