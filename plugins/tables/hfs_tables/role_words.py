"""The words that head the tables of an order book, in the languages of `vocabulary`."""

# ruff: noqa: RUF001

ORDER = """
    job jobs order orders workorder wo po so task tasks batch lot project
    auftrag aufträge auftrags bestellung bestellungen los charge commande commandes ordre ordres
    tâche travail trabajo trabajos pedido pedidos orden órdenes tarea lote tarefa trabalho ordem
    ordens encomenda encomendas lavoro ordine ordini commessa commesse lotto opdracht opdrachten
    taak jobb ordrar zlecenie zlecenia zadanie zamówienie zamówienia zakázka zakázky objednávka
    objednávky iş işler sipariş siparişler pekerjaan pesanan заказ заказы заказа работа задание
    工件 订单 訂單 作业 作業 任务 工单 ジョブ 注文 受注 仕事 오더 작업 주문
"""
PRODUCT = """
    product products item items part parts article articles sku model
    produkt produkte artikel teil bauteil produit produits pièce producto productos artículo pieza
    produto produtos peça prodotto prodotti articolo producten wyrób produkty výrobek výrobky
    ürün ürünler parça produk изделие изделия деталь продукт товар 产品 產品 零件
    製品 品目 제품 품목
"""
DUE = """
    due duedate duedates deadline deadlines promised termin liefertermin endtermin frist fällig
    fälligkeit échéance délai plazo vencimiento prazo scadenza vervaldatum tenggat jatuh срок
    交期 交货期 交貨期 截止 納期 납기일 납기 마감
"""
# These are due dates only if the heading or the cells speak of dates.
DELIVERY = """
    delivery deliver required needed need ship shipping latest liefer lieferung livraison entrega
    consegna lever levering leverans dostawy dodání teslim pengiriman поставки отгрузки 交货 交付
"""
RELEASE = """
    release released releases arrival freigabe ankunft libération lancement arrivée liberación
    llegada liberação chegada rilascio arrivo vrijgave frisläppning zwolnienie uvolnění serbest
    rilis выпуск поступление 释放 到达 投料 着手 リリース 투입 릴리스
"""
# These are release times only if the heading or the cells speak of dates or times.
READY = """
    ready available availability earliest verfügbar frühester früheste bereit disponible
    disponibilité disponibilidad disponível disponibile beschikbaar tidigast
"""
WEIGHT = """
    weight weights gewicht gewichtung poids pondération peso ponderación weging vikt waga váha
    ağırlık bobot вес 权重 權重 重み 가중치
"""
PRIORITY = """
    priority prio urgency importance priorität priorité prioridad prioridade priorità prioriteit
    prioritet priorytet priorita öncelik prioritas приоритет 优先级 優先度 優先 우선순위
"""
SPEED = """
    speed geschwindigkeit vitesse velocidad velocidade velocità snelheid hastighet prędkość
    szybkość rychlost hız kecepatan скорость 速度 속도
"""
SHIFT = """
    shift shifts calendar calendars schicht schichten schichtplan schichtmodell kalender équipe
    équipes horaire horaires calendrier turno turnos turni calendario ploeg ploegen dienst skift
    zmiana zmiany směna směny vardiya vardiyalar sif смена смены 班次 シフト 勤務 교대 근무조
"""
WAIT = """
    wait waiting lag lags delay transport transfer warten wartezeit liegezeit transportzeit attente
    espera attesa wachttijd wachten väntetid väntan oczekiwanie čekání bekleme tunggu ожидание
    等待 待ち 대기
"""
UNBROKEN = """
    unbroken uninterrupted uninterruptible nonstop continuous ununterbrochen durchgehend
    ininterrompu ininterrumpido ininterrupto ininterrotto continu continuo ononderbroken oavbruten
    nieprzerwany nepřerušený kesintisiz nonstop непрерывно непрерывный 连续 連続 연속
"""
SETUP = """
    setup setups set changeover changeovers rüsten rüstzeit rüstzeiten rüstmatrix umrüstung
    umrüsten réglage réglages changement changements cambio cambios troca trocas attrezzaggio
    omstellen omsteltijd omsteltijden ställtid ställtider przezbrojenie przezbrojenia seřízení
    přestavba переналадка переналадки наладка 换模 換模 换型 换线 段取り 段取 셋업
"""
DOWNTIME = """
    downtime downtimes maintenance holiday holidays breakdown breakdowns outage outages closed
    stillstand stillstände ausfall ausfälle ausfallzeiten wartung feiertage arrêt arrêts fériés
    parada paradas mantenimiento festivos manutenção feriados fermi fermo manutenzione stilstand
    onderhoud driftstopp przestój przestoje odstávka odstávky duruş duruşlar bakım libur простой
    простои 停机 停機 停止 休日 비가동 휴무
"""
SETTING = """
    setting settings parameter parameters option options einstellung einstellungen paramètre
    paramètres ajustes configuración parámetros configurações impostazioni parametri instellingen
    inställningar ustawienia nastavení ayarlar pengaturan настройки параметры 设置 設定 설정
"""
OBJECTIVE = """
    objective goal ziel zielfunktion objectif objetivo obiettivo doel mål cel cíl amaç hedef tujuan
    цель 目标 目的 목표
"""
UNIT = """
    unit einheit zeiteinheit unité unidad unidade unità eenheid enhet jednostka jednotka birim
    satuan единица 单位 単位 단위
"""
DAYS = """
    day days weekday weekdays tag tage wochentag wochentage jour jours día días giorno giorni dag
    dagen dagar dzień dni den dny gün günler hari день дни 星期 曜日 요일
"""
DATE = """
    date dates datum fecha data tarih tarihi tanggal дата 日期 日付 날짜 일자
"""
# These count only as a heading's first word, because many are also words such as "of".
FROM = """
    from previous von vorher de depuis du desde da dal dalle van från od z başlangıç önceki dari
    от с из 从 から 前 부터 이전
"""
TO = """
    to until till next bis nach à vers au jusqu hasta até para al alle tot naar do na bitiş sonraki
    ke sampai до по на в 到 至 まで 後 까지 다음
"""
# These add nothing to what a heading means.
NEUTRAL = """
    by on after up planned requested customer tardiness factor relative working plan planning
    schedule list table matrix book sheet data open danach nach après después após dopo na efter po
    sonra setelah после 后 後 후 l j i
"""
# German and its kin join words: Lieferdatum, Auftragsnummer.
ENDINGS = ("datum", "nummer", "nr", "name", "menge")
PER = "per pro je par por na za her на"
PIECE = """
    piece pieces pc pcs pce unit item part ea each stück stk st teil pièce unité pieza unidad ud
    peça unidade un pezzo pz stuk styck szt sztukę kus ks adet buah шт штуку 件 个 個 개
"""
YES = """
    yes y true 1 x ✓ ja j wahr oui vrai sí sim vero waar sant tak ano evet ya да истина 是 はい 예
"""
NO = """
    no n false 0 - nein falsch non faux não falso nee onwaar nej falskt nie ne hayır tidak нет ложь
    否 いいえ 아니오
"""
