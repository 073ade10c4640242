local helpers = require "spec.support.helpers"
local support = require "spec.prices.support"

local summary = support.summary

describe("the columns of a price list", function()
  it("are recognised in five languages, which also set the locale", function()
    local cells = "\nA1;Tea;2,49;2,99;500 g;4006381333931;Acme;India\n"
    local fields = "key name price former_price unit_price barcode brand origin locale"
    for locale, headings in pairs {
      ["en-150"] = "Item No.;PRODUCT NAME;Selling price;Was;Net weight;EAN-13;Brand;Origin",
      de = "Art.-Nr.;Bezeichnung;VK-Preis;Alter Preis;FUELLMENGE;EAN;Marke;Herkunft",
      fr = "Référence;DÉSIGNATION;Prix TTC;Prix barré;Contenance;Code-barres;Marque;Origine",
      es = "Código;Artículo;PVP;Precio anterior;Contenido;Código de barras;Marca;Origen",
      nl = "Artikelnummer;Omschrijving;Prijs;Oude prijs;Inhoud;Streepjescode;Merk;Herkomst",
    } do
      local expected = "A1|Tea|2,49|2,99|4,98/kg|4006381333931|Acme|India|" .. locale
      assert.same({ expected }, summary(fields, headings .. cells))
    end
  end)

  it("may carry a currency or a unit", function()
    for _, heading in ipairs { "Preis (€)", "Preis in EUR", "preis_eur", "Preis€", "VK [Euro]" } do
      local content = "Name;" .. heading .. ";Inhalt (ml)\nÖl;4,99;750\n"
      assert.same({ "4,99 €|750 ml|6,65 €/l" }, summary("price quantity unit_price", content))
    end
    assert.same({ "-|£2.99/kg" }, summary("quantity unit_price", "Name,Price (£/kg)\nFigs,2.99"))
    helpers.raises("format", "--column price=", summary, "", "Name,Price (cents)\nTea,150\n")
  end)

  it("tell an article's number from its name", function()
    assert.same({ "A-17|Tea" }, summary("key name", "Item,Description,Price\nA-17,Tea,1\n"))
    local content = "Item,Description,Price\nTea,Loose leaves,1\n"
    assert.same({ "Tea|Tea|Loose leaves" }, summary("key name description", content))
  end)

  it("are not chosen among when two could be the price", function()
    for _, pair in ipairs {
      "Price,Retail price",
      "Net price,List price",
      "Price (EUR),Price (CHF)",
      "Price 1,Price 2",
      "Price,Price",
    } do
      local content = "Name," .. pair .. "\nTea,1,2\n"
      helpers.raises("ambiguous", "--column price=", summary, "", content)
      local item = support.only_item(content, { columns = { price = "3" } })
      assert.equal("2.00", item.price:decimal())
    end
    helpers.raises("ambiguous", "without tax", summary, "", "Nom;Prix HT\nThé;1\n")
  end)

  it("never take a cost or a recommended price for a price", function()
    local content = "Name,Cost price,RRP,Price,Wholesale price\nTea,1,4,3,2\n"
    assert.same({ "3.00|-" }, summary("price former_price", content))
    helpers.raises("format", '"Cost price"', summary, "", "Name,Cost price\nTea,1\n")
  end)

  it("can be named, numbered or switched off", function()
    local content = "Our list\nVare;Pris;EAN\nTe;12,50;123\n"
    local columns = { name = "vare", price = 2, barcode = "" }
    assert.same({ "Te|12,50|-" }, summary("name price barcode", content, { columns = columns }))
    local options = { columns = { name = "Navn" } }
    helpers.raises("format", 'no column "Navn"; it has "Vare"', summary, "", content, options)
    helpers.raises("argument", "former_price", summary, "", content, { columns = { was = "x" } })
    content, options = "sku,name,price,ean\nA,Tea,1,96385074", { columns = { key = "ean" } }
    assert.same({ "96385074|96385074" }, summary("key barcode", content, options))
  end)

  it("all reach the layout, but never in place of an item's own fields", function()
    local item = support.only_item "Name,Price,Shelf,Best before,Discount,Note\nTea,1,B2,May,5,\n"
    assert.same({ "B2", "May" }, { item.shelf, item.best_before })
    assert.is_nil(item.discount)
    assert.is_nil(item.note)
    local cells = { Name = "Tea", Price = "1", Shelf = "B2", Discount = "5", Note = "" }
    cells["Best before"] = "May"
    assert.same(cells, item.columns)
  end)
end)

describe("an export of", function()
  it("Shopify has variants, further pictures and compare-at prices", function()
    local content = "Handle,Title,Body (HTML),Vendor,Type,Option1 Name,Option1 Value,Option2 Name,"
      .. "Option2 Value,Variant SKU,Variant Grams,Variant Price,Variant Compare At Price,"
      .. "Variant Barcode,Image Src,Cost per item,Price / EUR\n"
      .. 'tee,Tee,"<p>Soft &amp; light🌿</p>\n<ul><li><p>Cotton</p></li><li>Caf&eacute;</li></ul>",'
      .. "Acme,Tops,Size,S,Colour,Red,T-S,200,19.00,25.00,'036000291452,a.jpg,7.00,21.00\n"
      .. "tee,,,,,,L,,Red,,220,21.00,0.00,,b.jpg,7.50,\n"
      .. "tee,,,,,,,,,,,,,,c.jpg,,\n"
      .. "mug,Mug,,Other,,Title,Default Title,,,,400,8.00,8.00,,,,\n"
    local fields = "key name price former_price discount barcode brand description bullets quantity"
    assert.same({
      "T-S|Tee – S / Red|19.00|25.00|24|036000291452|Acme|Soft & light|Cotton+Café|-",
      "tee-L-Red|Tee – L / Red|21.00|-|-|-|Acme|Soft & light|Cotton+Café|-",
      "mug|Mug|8.00|-|-|-|Other|-|-|-",
    }, summary(fields, content))
  end)

  it("Shopify has measures for the unit price", function()
    local content = "Title,URL handle,SKU,Price,Compare-at price,Unit price total measure,"
      .. "Unit price total measure unit,Unit price base measure,Unit price base measure unit\n"
      .. "Scent,scent,S1,30.00,,250.00,ml,100.00,ml\nMug,mug,M1,8.00,,,,,\n"
    assert.same({ "250 ml|12.00/100 ml", "-|-" }, summary("quantity unit_price", content))
  end)

  it("WooCommerce has parents, dated offers and shipping weights", function()
    local content = '\u{FEFF}ID,Type,SKU,"GTIN, UPC, EAN, or ISBN",Name,"Short description",'
      .. '"Date sale price starts","Date sale price ends","Weight (kg)","Sale price",'
      .. '"Regular price","Attribute 1 value(s)"\n'
      .. '10,variable,cap,,Cap,,,,0.2,,,"Red, Blue"\n'
      .. '11,variation,,96385074,"Cap - Red",,,,,8,10,Red\n'
      .. '12,variation,,,Cap,,"2099-01-01 0:00:00",,,8,10,Blue\n'
      .. '13,simple,mug,,Mug &amp; lid,One\\nTwo,,"2020-01-31 23:59:59",0.4,4,5,White\n'
      .. "14,grouped,set,,Set,,,,,,,\n"
      .. '15,"simple, virtual",card,,Card,,2020-01-01,2099-01-01,,4,5,\n'
    assert.same({
      "11|Cap - Red|8.00|10.00|96385074|-|-",
      "12|Cap – Blue|10.00|-|-|-|-",
      "mug|Mug & lid|5.00|-|-|One Two|-",
      "card|Card|4.00|5.00|-|-|-",
    }, summary("key name price former_price barcode description unit_price", content))
  end)

  it("WooCommerce is translated, and has the shop's decimal mark", function()
    for _, headings in ipairs {
      'Typ,Artikelnummer,Name,"Datum, an dem Angebotspreis endet",Angebotspreis,Regulärer Preis',
      "Type,UGS,Nom,Date de fin de promo,Tarif promo,Tarif régulier",
      "Tipo,SKU,Nombre,Día en que termina el precio rebajado,Precio rebajado,Precio normal",
      "Type,SKU,Naam,Einddatum actieprijs,Actieprijs,Reguliere prijs",
    } do
      local content = headings .. '\nsimple,a,A,,"1,5",2\nsimple,b,B,2020-01-01,"1,5",2\n'
      assert.same({ "a|1,50|2,00", "b|2,00|-" }, summary("key price former_price", content))
    end
  end)

  it("Odoo may have every price field", function()
    local content = "name,price,list_price,lst_price,sale_ok\nDesk,0.0,100.0,120.0,True\n"
    assert.same({ "120.00" }, summary("price", content))
  end)

  it("Odoo has binary noise, units of sale and rows that continue the one above", function()
    for _, headings in ipairs {
      '"Internal Reference","Name","Sales Price","Cost","Quantity On Hand","Unit of Measure",'
        .. '"Weight","Customer Taxes"',
      "default_code,name,list_price,standard_price,qty_available,uom_id,weight,taxes_id",
    } do
      local content = headings
        .. '\n"D1","Desk","1299.0","700.0","4.0","Units","30.0","15%"\n"","","","","","","","Levy"'
        .. '\n"F1","Figs","12.300000000000001","5.0","80.0","kg","1.2",""'
        .. '\n"P1","Pen","2.9899999999999998","1.0","9.0","Units","0.0",""\n'
      assert.same(
        { "D1|1,299.00|-|-", "F1|12.30/kg|-|12.30/kg", "P1|2.99|-|-" },
        summary("key price quantity unit_price", content)
      )
    end
  end)
end)
