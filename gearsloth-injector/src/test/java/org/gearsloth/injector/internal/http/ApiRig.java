package org.gearsloth.injector.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.injector.internal.InjectorProcess;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.testkit.Ports;

/** An injector that serves HTTP while its job server is down, and a client of it. Apostrophes stand for quotes. */
final class ApiRig implements AutoCloseable {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    final int port = Ports.free();
    final InjectorProcess injector;
    private final List<Socket> sockets = new ArrayList<>();

    ApiRig(JsonBuilder config) {
        injector = new InjectorProcess(
                config.put("http", "127.0.0.1:" + port).toString(), new ServerAddress("127.0.0.1", Ports.free(), null));
    }

    /** Sends a request whose answer must fit the description. {@code rest} takes the place of the path's parameter. */
    HttpResponse<String> call(Route route, String rest, String body, String... headers) {
        HttpResponse<String> answer = send(
                        route.method,
                        route.template.replaceFirst("\\{.*", "") + rest,
                        HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')),
                        headers)
                .join();
        OpenApi.assertDescribes(route, answer);
        return answer;
    }

    JsonObject ok(Route route, String rest, String body, String... headers) {
        HttpResponse<String> answer = call(route, rest, body, headers);
        assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
        return JsonParser.parseString(answer.body()).getAsJsonObject();
    }

    /** Returns the problem's detail. */
    String refused(int status, Route route, String rest, String body, String... headers) {
        HttpResponse<String> answer = call(route, rest, body, headers);
        assertThat(answer.statusCode()).as(answer.body()).isEqualTo(status);
        return JsonParser.parseString(answer.body())
                .getAsJsonObject()
                .get("detail")
                .getAsString();
    }

    String submit(String task) {
        return ok(Route.SUBMIT, "", task).get("id").getAsString();
    }

    CompletableFuture<HttpResponse<String>> send(
            String method, String path, HttpRequest.BodyPublisher body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .method(method, body);
        return CLIENT.sendAsync(
                (headers.length == 0 ? request : request.headers(headers)).build(),
                HttpResponse.BodyHandlers.ofString());
    }

    /** Opens a connection, and writes some text on it. */
    Socket raw(String text) throws IOException {
        Socket socket = new Socket("127.0.0.1", port);
        sockets.add(socket);
        socket.getOutputStream().write(text.replace("\n", "\r\n").getBytes(UTF_8));
        return socket;
    }

    /** Reads the status of the answer on a raw connection. */
    static int status(Socket socket) throws IOException {
        return Integer.parseInt(new String(socket.getInputStream().readNBytes(12), UTF_8).substring(9));
    }

    @Override
    public void close() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
        injector.close();
    }
}
