"""The schema's words beyond its own English ones. They are written without accents or spaces."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_FROM = (
    "u a i anode fnode node1 fromnode init initnode pu von de depuis desde origen origine origem "
    "da van fra fran od z skad odkud alku honnan quelle startort vertrekpunt depart partenza"
)
_TO = (
    "v b j bnode tnode node2 tonode term termnode do nach bis zu ziel zielort vers hasta destino "
    "destinazione para naar bestemming til till dokad kam loppu hova cel cil arrivee arrivo"
)
_MIN = (
    "mini minimal minimo minima minimale mindest mindestens kleinste untere minimalny minimalni "
    "fastest "
    "shortest optimistic"
)
_MAX = (
    "maxi maximal maximo maxima maximale massimo massima hochstens grosste obere maks maksimum "
    "maksymalny maximalni slowest longest pessimistic"
)
_COST = "kosten cout coste costo custo koszt kostnad"
_TIME = (
    "zeit dauer fahrzeit fahrtzeit reisezeit temps duree tiempo duracion tempo durata duracao tijd "
    "duur reistijd tid rejsetid restid czas cas aika"
)

# By the column's name in the schema. They count for less than its English synonyms.
TRANSLATIONS = {
    "from": _FROM,
    "source": _FROM,
    "to": _TO,
    "target": _TO,
    "min": _MIN,
    "low": _MIN,
    "max": _MAX,
    "high": _MAX,
    "cost": f"{_COST} {_TIME}",
    "value": f"{_COST} wert valeur valor valore waarde",
    "arc": "kante abschnitt troncon tramo arco odcinek",
    "two_way": (
        "beiderichtungen zweirichtung doublesens doblesentido doppiosenso tweerichting "
        "dwukierunkowy"
    ),
    "oneway": (
        "einbahn einbahnstrasse sensunique sentidounico sensounico eenrichting jednokierunkowy"
    ),
    "length": (
        "lange strecke entfernung distanz longueur distancia longitud distanza lunghezza lengte "
        "afstand laengde dlugosc"
    ),
    "speed": (
        "geschwindigkeit vitesse velocidad velocita velocidade snelheid hastighed hastighet "
        "predkosc"
    ),
    "node": "knoten noeud nodo knoop haltestelle arret parada fermata halte ort",
    "unit": "einheit unite unidad unita eenheid",
    "count": "anzahl nombre cantidad aantal",
    "mean": "mittelwert durchschnitt moyenne media promedio gemiddelde",
    "path": "weg chemin itineraire ruta percorso trasa",
}
YES = _words(
    "yes y true t 1 x ✓ ✔ ja j oui si sim tak ano igen kylla da wahr vrai verdadero verdadeiro "
    "vero waar sand sant prawda pravda tosi igaz да истина"
)
NO = _words(
    "no n false f 0 - nein non nao nee nej nei nie ne nem ei falsch faux falso onwaar falsk falskt "
    "falsz nepravda epatosi hamis нет ложь"
)

# What a column of directions may say, apart from yes and no.
BOTH_WAYS = _words(
    "undirected twoway 2way both bothways b bidirectional reversible alternating mutual"
)
FORWARD = _words("directed oneway 1way forward ft ab")
BACKWARD = _words("reverse reversed backward tf ba")

# Words that make a pair of headers with min and max a range of costs, and words that rule that out.
OF_A_COST = _words("time duration cost price transit tt")
NOT_ONE_TRIP = _words("mean average avg median speed per window wait waiting dwell delay")

# Words that a header may hold beside the one that tells its role, the commonest first.
FILLERS = (
    _words(f"cost costs time travel node interval of in the percent pct {_COST} {_TIME}"),
    _words("id name value trip duration observed bin"),
    _words(
        "station stop city town location place point zone site port airport address junction "
        "sensor actual real recorded measured total freight shipping tpep lpep local utc code"
    ),
)

# What the words of a log's header hint at. Its cells have the last word.
LEAVING = _words(
    "start started starts begin began depart departs departed departure departing dep dpt leave "
    "left out atd etd std enter entered entry checkout unlock unlocked boarding boarded board "
    "picked shipped ship dispatch dispatched despatch despatched sent loaded abfahrt salida "
    "partenza vertrek inicio debut beginn retiro afgang saida partida coleta recogida versand "
    "abholung enlevement expedition spedizione ritiro ptd wtd"
)
ARRIVING = _words(
    "end ended ends finish finished stop stopped arrive arrives arrived arrival arriving arr ata "
    "eta sta exit exited checkin return returned lock locked alighting alighted alight dropped "
    "delivered received reached completed unloaded ankunft arrivee llegada arrivo aankomst fin "
    "fim ende arribo ankomst chegada entrega zustellung lieferung livraison consegna levering "
    "pta wta"
)
AT_THE_START = _words(
    f"from origin orig source src pickup pick loading shipper rental inicial initial pol {_FROM}"
)
AT_THE_END = _words(
    "to destination dest dst target dropoff drop delivery dl dlv deliv unloading discharge "
    f"consignee final pod {_TO}"
)
PLANNED = _words(
    "planned plan scheduled schedule sched expected estimated estimate est eta etd std sta crs "
    "soll target aimed timetable timetabled promised due appointment appt window predicted quoted "
    "free freeflow typical reference baseline historic historical nominal static gtfs "
    "filed osrm standard sla contract contracted contractual committed commit agreed promise "
    "advertised published geplant prevu prevue previsto prevista programado programada gepland "
    "agenda pta ptd wta wtd wtp required deadline needed"
)
OBSERVED = _words(
    "actual act observed real recorded measured traffic live ata atd ist realizada realizado reel "
    "reelle effettivo werkelijk"
)
BOOKKEEPING = _words(
    "created updated modified inserted ingested imported exported uploaded requested request "
    "booked booking ordered placed placement invoice invoiced paid birth etl"
)
# Of the two clocks that a ping may have.
OF_THE_FIX = _words("fix gps gnss position location recorded measured captured event")
OF_RECEIPT = _words(
    "server received receipt receive upload uploaded sent stored saved insert ingest download "
    "downloaded fetched polled retrieved scraped queried response feed header system"
)
OF_TIME = _words(
    "time date datetime timestamp tstamp stamp ts at dt dttm tm when day epoch unix utc gmt hhmm "
    "zeit datum uhrzeit heure hora fecha tid dato seen"
)
DURATION = _words(f"duration dur elapsed time transit tt runtime took taken {_TIME}")
NOT_THE_TRIP = _words(
    "delay delays delayed late lateness early wait waiting idle idling dwell standing stopped "
    "pause break layover taxi headway deviation variance offset age since until verspatung retard "
    "retraso"
)
PLACE = _words(
    "station stop kiosk dock hub depot terminal city town location loc place point zone area tract "
    "site port airport address junction node warehouse facility geofence name id code zip postcode "
    "estacion estacao stazione gare bahnhof haltestelle"
)
CONSIGNMENT = _words(
    "shipment consignment load tracking parcel package container waybill awb hawb mawb bol asn "
    "sendung envoi colis envio zending"
)
JOURNEY = _words("trip journey run tour route train round ride voyage fahrt viaje viagem course")
JOURNEY |= CONSIGNMENT | _words("zug trein tren treno")
AN_ID = _words("id no nr num number nummer numero ref reference code key")
CALL = _words(
    "stop station location place checkpoint site customer port terminal geofence facility node "
    "haltestelle haltestellen bahnhof arret gare parada estacion fermata halte"
)
LATITUDE = _words("lat latitude latitud latitudine breite breitengrad breedtegraad")
LONGITUDE = _words(
    "lon lng long longitude longitud longitudine lange langengrad laenge lengtegraad"
)
POSITION = _words("position pos coordinates coords coordinate location geometry geom wkt gps point")
VEHICLE = _words(
    "vehicle veh van truck lorry bus car taxi cab bike scooter asset unit device tracker imei "
    "agent mmsi vessel uid "
    "plate registration reg vin driver courier rider user object fahrzeug kennzeichen vehicule "
    "vehiculo veiculo matricula placa targa voertuig kenteken immatriculation"
)
IN_ORDER = _words("sequence seq order position nr no num number progr index")
MONEY = _words(
    "cost costs fare price amount fee fees tip tips toll tolls charge charges rate revenue tax "
    f"surcharge pay {_COST}"
)
PLAIN_COST = _words(f"cost costs {_COST}")
AVERAGED = _words("mean average avg median moyen moyenne mittel durchschnitt promedio gemiddelde")
STATUS = _words("status state outcome result relationship disposition statut estado stato")
OF_PAYMENT = _words("payment pay invoice billing fee free policy")
# The starts of words that mark a trip as not made.
CALLED_OFF = (
    *("cancel", "skip", "abort", "void", "noshow", "nodata", "delete", "reject", "divert"),
    *("abandon", "storn", "annul", "anulad", "ausgefallen", "ausfall", "aflyst", "geannul"),
    "faellt",
)
# What programs write for a missing value. The case matters: Nan is a town, and NAN an airport.
MISSING = _words(
    "NULL null Null None NaN nan NaT NA N/A n/a <NA> \\N nil undefined unknown Unknown UNKNOWN "
    "(blank) (null) - -- – — ?"
)
PLAIN_TIME = _words("time zeit temps tiempo tempo tid tijd czas")

# Quantities that are never pooled with costs.
NO_COST = _words(
    "driver vehicle veh van truck bus fleet plate customer order ticket invoice id no nr num "
    "number code zip "
    "postcode fuel litre litres liter liters weight kg load pallet pallets parcel parcels "
    "passenger passengers "
    "vehicles count volume flow distance odometer speed temp temperature rain lat latitude lon lng "
    "longitude "
    "heading weekday hour year month week sequence seq status fahrer fahrzeug chauffeur conductor "
    "minute day quarter gender rating score battery soc percent pct index tonnes tons stops flag "
    "group lbs mileage"
)

# Headers in capitals run these together, as in STARTSTATIONNAME.
RUN_TOGETHER = LEAVING | ARRIVING | AT_THE_START | AT_THE_END | PLANNED | OBSERVED | OF_TIME
RUN_TOGETHER |= DURATION | PLACE | (JOURNEY - {"load"}) | IN_ORDER
RUN_TOGETHER |= _words("timezone latitude longitude lat lon lng service last update travel")
RUN_TOGETHER = frozenset(word for word in RUN_TOGETHER if len(word) > 2) | {"id", "ms", "of", "to"}

# Nobody takes such a column of Arcs for part of the cost, so it needs no notice.
SECOND_COSTS = _words("toll tolls maut peage emissions fuel")
