-- The tables come from addSource and addSink.
INSERT INTO SalesCopy
SELECT invoice_id, user_id, product_id, quantity, unit_cost
FROM SalesRecordTable
LIMIT 10;
