import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import org.openapitools.client.model.CostsRequest;
import org.openapitools.client.model.ForecastRequest;
import org.openapitools.client.model.OrderRequest;
import org.openapitools.client.model.Recommendation;
import org.openapitools.client.model.StockRequest;
import org.openapitools.client.model.SupplierRequest;
import org.openapitools.client.model.UnmetDemand;

/** Asks the service at URL, with KEY, for orders that the generated client writes and reads. */
public final class MinimalOrder {
    private MinimalOrder() {}

    public static void main(String[] arguments) throws Exception {
        OrderRequest request = new OrderRequest()
                .forecast(new ForecastRequest().addSamplesItem(List.of(10.0, 10.0, 10.0, 10.0)))
                .stock(new StockRequest().onHand(13.0))
                .costs(new CostsRequest().holding(0.1).shortage(2.0))
                .unmetDemand(UnmetDemand.LOST);
        expect(0, request, arguments);
        // Demand until the second delivery is 20, of which 13 are in stock.
        expect(7, request.addSuppliersItem(new SupplierRequest().id("dc").leadTime(1L)), arguments);
    }

    private static void expect(double quantity, OrderRequest request, String[] arguments)
            throws Exception {
        HttpRequest post = HttpRequest.newBuilder(URI.create(arguments[0] + "/v1/orders/recommend"))
                .header("Authorization", "Bearer " + arguments[1])
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(request.toJson()))
                .build();
        HttpResponse<String> response =
                HttpClient.newHttpClient().send(post, HttpResponse.BodyHandlers.ofString());
        String exchange = request.toJson() + " got " + response.body();
        if (response.statusCode() != 200) {
            throw new AssertionError(exchange);
        }
        Recommendation reply = Recommendation.fromJson(response.body());
        if (reply.getQuantity() != quantity || !reply.getWarnings().isEmpty()) {
            throw new AssertionError("expected " + quantity + " and no warning: " + exchange);
        }
        System.out.println("Java: " + reply.getExplanation().getSummary());
    }
}
