// Swagger UI, as django-ninja ships it. What is tried out here is sent with the visitor's session.

const operations = document.getElementById("operations");

SwaggerUIBundle({
  domNode: operations,
  url: operations.dataset.schema,
  defaultModelsExpandDepth: -1,
  requestInterceptor(request) {
    Object.assign(request.headers, JSON.parse(document.body.getAttribute("hx-headers")));
    return request;
  },
});
