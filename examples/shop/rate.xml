<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/" xmlns:c="urn:carrier">
  <soap:Body>
<% if (parsing.country == 'AQ') { %>
    <soap:Fault><faultstring>We do not ship to <%= parsing.country %></faultstring></soap:Fault>
<% } else { %>
    <c:GetRateResponse><c:Price><%= parsing.grams > 1000 ? 9 : 4 %></c:Price></c:GetRateResponse>
<% } %>
  </soap:Body>
</soap:Envelope>
